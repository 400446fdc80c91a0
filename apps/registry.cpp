#include "apps/registry.h"

#include "apps/plugin/adapter.h"
#include "apps/plugin/library.h"
#include "core/error.h"
#include "core/registry.h"

namespace prostore {

const std::vector<AppType>& app_types() {
  static const std::vector<AppType> types = {
      PROSTORE_REGISTER(AppType, flush_app),
      PROSTORE_REGISTER(AppType, track_push_app),
      PROSTORE_REGISTER(AppType, read_after_write_app),
      PROSTORE_REGISTER(AppType, pricing_app),
      PROSTORE_REGISTER(AppType, free_block_app),
      PROSTORE_REGISTER(AppType, coop_cache_app),
      PROSTORE_REGISTER(AppType, spin_down_app),
  };
  return types;
}

void add_apps(AppHost& host, const std::vector<std::string>& plugins, const AppContext& context) {
  for (const AppType& type : app_types()) {
    host.add(std::string(type.name), type.need, type.make(context), type.is_safe);
  }
  for (const std::string& path : plugins) {
    const plugin::Entry& entry = load_plugin(path);
    with_error_context(path, [&] {
      check_plugin_name(entry.name);
      host.add(entry.name, Need::kNothing, std::make_unique<PluginAdapter>(entry, context));
    });
  }
}

}  // namespace prostore
