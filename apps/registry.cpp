#include "apps/registry.h"

#include <fmt/format.h>

#include "apps/coop_cache.h"
#include "apps/flush.h"
#include "apps/free_block.h"
#include "apps/plugin/adapter.h"
#include "apps/plugin/library.h"
#include "apps/pricing/pricing.h"
#include "apps/read_after_write/read_after_write.h"
#include "apps/spin_down.h"
#include "apps/track_push/track_push.h"
#include "core/error.h"

namespace prostore {
namespace {

void add_plugin(OpportunityDetector& detector, const plugin::Entry& entry,
                const AppContext& context) {
  const std::string name = entry.name;
  check_plugin_name(name);
  if (std::ranges::count(detector.apps(), name, &OpportunityDetector::App::name) > 0) {
    throw InputError(fmt::format(
        R"(there is already an app named "{}"; load a plugin only once, or rename it)", name));
  }
  detector.add(name, std::make_unique<PluginAdapter>(entry, context));
}

}  // namespace

void add_apps(OpportunityDetector& detector, const std::vector<std::string>& plugins,
              const AppContext& context) {
  detector.add("flush", std::make_unique<OpportunisticFlush>());
  detector.add("track-push", std::make_unique<TrackPush>(context));
  detector.add("read-after-write", std::make_unique<ReadAfterWrite>(context));
  detector.add("pricing", std::make_unique<Pricing>(context));
  detector.add("free-block", std::make_unique<FreeBlock>(context));
  detector.add("coop-cache", std::make_unique<CoopCache>(context));
  detector.add("spin-down", std::make_unique<SpinDown>(context));
  for (const std::string& path : plugins) {
    const plugin::Entry& entry = load_plugin(path);
    with_error_context(path, [&] { add_plugin(detector, entry, context); });
  }
}

}  // namespace prostore
