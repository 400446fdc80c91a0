#include "engine/hardware_statistics.h"

#include <nlohmann/json.hpp>

#include "emulator/array/array.h"

namespace prostore {
namespace {

Json describe_member(const Array& array, int index) {
  const arrays::Member& member = array.members()[index];
  const DeviceCounters counters = member.device().counters();
  return {{"member", index + 1},
          {"state", member.dead()                             ? "failed"
                    : array.rebuilds().lost().contains(index) ? "rebuilding"
                                                              : "ok"},
          {"missing_bytes", to_bytes(array.layout().missing(index)).count()},
          {"standby", member.state().in_standby},
          {"media_reads", counters.media_reads},
          {"media_writes", counters.media_writes},
          {"busy_s", to_seconds(counters.busy())},
          {"joules", counters.energy ? Json(counters.energy->joules()) : Json()},
          {"memory_bytes", member.memory().count()}};
}

}  // namespace

Json describe_energy(const Engine& engine) {
  const std::optional<Energy> energy = engine.device().counters().energy;
  return energy ? describe(*energy, engine.uptime()) : Json();
}

Json describe_array(const Engine& engine) {
  const Array* array = engine.hardware().array();
  if (array == nullptr) {
    return nullptr;
  }
  const arrays::Rebuilds& rebuilds = array->rebuilds();
  Json json = {{"layout", array->config().name()},
               {"disks", array->config().disks},
               {"degraded", !rebuilds.lost().empty()},
               {"failures", rebuilds.failures()},
               {"rebuilds", rebuilds.finished()},
               {"rebuilt_bytes", rebuilds.copied().count()},
               {"rebuild_s", to_seconds(rebuilds.last_duration())}};
  for (const auto& [name, figure] : array->layout().figures()) {
    json[name] = std::visit([](auto value) { return Json(value); }, figure);
  }
  for (int index = 0; index < array->config().disks; ++index) {
    json["members"].push_back(describe_member(*array, index));
  }
  return json;
}

}  // namespace prostore
