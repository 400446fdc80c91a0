#include "lab/experiments/model_check.h"

#include <fmt/format.h>

#include "core/error.h"
#include "emulator/hdd/profile_xml.h"

namespace prostore::lab {
namespace {

void refuse(bool present, const std::string& origin, std::string_view what) {
  if (present) {
    throw InputError(fmt::format(
        "{}: the analytic model cannot describe {}; leave out either it or the experiment's model",
        origin, what));
  }
}

}  // namespace

ModelCheck::ModelCheck(const Scenario& scenario)
    : lun_size_(DiskShape::of(scenario.engine).lun_size), settle_(scenario.settle) {
  const EngineConfig& engine = scenario.engine;
  refuse(canonical_name(engine.disk) == kNoDisk, engine.origin_of("disk"), "a disk of none");
  refuse(scenario.replay.exists(), scenario.replay.origin, "a replay");
  refuse(scenario.program.exists(), scenario.program.origin, "a program");
  for (const auto& [number, change] : scenario.changes) {
    refuse(true, change.origin, "a change");
  }
  for (const ClientConfig& client : scenario.active_clients()) {
    refuse(client.cached(), client.origin, "a client's cache");
  }
  setup_ = {load_hdd_profile(engine.disk), engine.array, {}, lun_size_ * engine.luns};
  setup_.check([&engine](const std::string& key) { return engine.origin_of(key); });

  Settings known;
  setup_.declare(known);
  Settings firmware;
  setup_.drive.firmware.declare(firmware, "drive.");
  for (const Assignment& tunable : engine.tunables) {
    if (known.find(tunable.key) != nullptr) {
      known.apply(tunable);
    } else if (firmware.find(tunable.key) != nullptr) {
      firmware.apply(tunable);
    } else {
      notes_.push_back("the analytic model has no term for " + tunable.key);
    }
  }
  std::ranges::copy(setup_.omissions(), std::back_inserter(notes_));
}

void ModelCheck::add(int lun, const Access& access) {
  const Duration arrival = access.arrival.time_since_epoch();
  fingerprinter_.add(access.op,
                     Extent::covering(lun_size_ * (lun - 1) + access.offset, access.size), arrival);
  Sum& sum = simulated_[arrival / model::kDefaultWindow];
  sum.latency += access.latency();
  ++sum.requests;
}

model::Prediction ModelCheck::predict() {
  return model::predict(std::move(fingerprinter_).finish(), setup_, settle_);
}

Series ModelCheck::simulated_profile() const {
  std::vector<Duration> means;
  means.reserve(simulated_.size());
  for (const auto& [window, sum] : simulated_) {
    means.push_back(sum.latency / sum.requests);
  }
  return latency_profile(std::move(means));
}

}  // namespace prostore::lab
