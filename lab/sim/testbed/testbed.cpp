#include "lab/sim/testbed/testbed.h"

#include "engine/engine.h"

namespace prostore {

DiskShape DiskShape::of(const Engine& engine) {
  return {engine.luns(), engine.lun_size(), engine.device().queue_depth()};
}

DiskShape DiskShape::of(const EngineConfig& config) {
  Clock clock;
  return of(Engine(clock, config));
}

void Testbed::run_to(Instant time) {
  Timer alarm(clock(), [] {});
  alarm.start_at(time);
  run_until([&alarm] { return !alarm.running(); });
}

}  // namespace prostore
