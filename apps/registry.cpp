#include "apps/registry.h"

#include "apps/coop_cache.h"
#include "apps/flush.h"
#include "apps/free_block.h"
#include "apps/pricing/pricing.h"
#include "apps/read_after_write/read_after_write.h"
#include "apps/spin_down.h"
#include "apps/track_push/track_push.h"

namespace prostore {

void add_apps(OpportunityDetector& detector, const std::vector<std::string>& /*plugins*/,
              const AppContext& context) {
  detector.add("flush", std::make_unique<OpportunisticFlush>());
  detector.add("track-push", std::make_unique<TrackPush>(context));
  detector.add("read-after-write", std::make_unique<ReadAfterWrite>(context));
  detector.add("pricing", std::make_unique<Pricing>(context));
  detector.add("free-block", std::make_unique<FreeBlock>(context));
  detector.add("coop-cache", std::make_unique<CoopCache>(context));
  detector.add("spin-down", std::make_unique<SpinDown>(context));
}

}  // namespace prostore
