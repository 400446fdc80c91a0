#include "lab/sim/testbed/simulated_testbed.h"

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "engine/statistics.h"
#include "lab/replay/link_target.h"

namespace prostore {
namespace {

// Half of the clock's range, so that no deadline overflows.
constexpr Instant kEndOfTime{Duration::max() / 2};

}  // namespace

BlockLink& SimulatedTestbed::link(const std::string& client, int lun) {
  return links_.emplace_back(engine_, client, lun);
}

Cache& SimulatedTestbed::shim(const std::string& client, int lun, const CacheConfig& config) {
  CacheConfig simulated = config;
  simulated.holds_data = engine_.data().has_store();
  return shims_.emplace_back(clock_, engine_, client, lun, simulated).cache();
}

Testbed::Ports SimulatedTestbed::ports() {
  return [this](const std::string& client, int lun) -> Port {
    return
        [this, id = engine_.identify(client), first = engine_.volume(lun).start](Request& request) {
          request.client = id;
          request.extent.start = first + (request.extent.start - Lba{});
          execute_simulated(engine_, request);
        };
  };
}

std::unique_ptr<replay::Target> SimulatedTestbed::replay_target(const std::string& client,
                                                                int lun) {
  return std::make_unique<replay::VirtualTarget>(clock_, link(client, lun));
}

void SimulatedTestbed::run_until(const std::function<bool()>& done) {
  while (!done()) {
    if (!clock_.step()) {
      throw Failure("the simulation stopped with requests unserved; please report this");
    }
    if (clock_.now() > kEndOfTime) {
      throw InputError("the run is longer than a century; check the times, or give --duration");
    }
  }
}

Json SimulatedTestbed::statistics() { return prostore::statistics(engine_); }

}  // namespace prostore
