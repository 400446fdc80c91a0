#include "engine/engine_config.h"

#include "scheduler/policy.h"

namespace prostore {

void EngineConfig::declare(Settings& settings) {
  settings.declare("disk", disk, "A built-in drive, a profile's FILE.xml, or none for no delay");
  settings.declare("luns", luns, {1, 255}, "Consecutive LUNs to cut the disk into");
  settings.declare("size", lun_size, {kSectorSize, kLargestSize},
                   "Size of each LUN (default: an equal part of the disk)");
  declare_scheduler(settings, scheduler);
  settings.declare("shares", shares,
                   "P,P,...: each LUN's percentage of disk time under argon and qbox");
  array.declare(settings);
}

void EngineConfig::assign(const std::vector<Assignment>& assignments, const Settings& fixed) {
  for (const Assignment& assignment : assignments) {
    if (assignment.key == "enable" || assignment.key.find('.') != std::string::npos) {
      tunables.push_back(assignment);
    } else {
      fixed.apply(assignment);
      origins[assignment.key] = assignment.origin;
    }
  }
}

DeviceModel EngineConfig::model() const {
  return with_error_context(origin_of("disk"), [this] { return load_device_model(disk); });
}

std::string EngineConfig::origin_of(const std::string& key) const {
  const auto found = origins.find(key);
  return found == origins.end() || found->second.empty() ? key : found->second;
}

}  // namespace prostore
