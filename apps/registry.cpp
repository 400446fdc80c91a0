#include "apps/registry.h"

#include "apps/flush.h"

namespace prostore {

void add_builtin_apps(OpportunityDetector& detector, const AppContext& /*context*/) {
  detector.add("flush", std::make_unique<OpportunisticFlush>());
}

}  // namespace prostore
