#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/clock.h"
#include "emulator/drive.h"
#include "engine/engine_config.h"
#include "monitors/opportunity_detector.h"

namespace prostore {

// One pro-active disk: a drive, a scheduler in front of it, and the monitors and apps around both.
// It is single-threaded and deterministic, and once built it makes no system calls.
class Engine final : private DeviceObserver {
 public:
  // Throws InputError.
  Engine(Clock& clock, const EngineConfig& config);

  // LUNs count from 1.
  int luns() const { return luns_; }
  Bytes lun_size() const { return lun_size_; }
  Extent volume(int lun) const { return {Lba::at(lun_size_ * (lun - 1)), to_sectors(lun_size_)}; }

  ClientId identify(std::string_view initiator) { return workload_.identify(initiator); }

  // The extent is in addresses of the disk. A request that claims to serve a signal counts as
  // demand unless its client has one to answer.
  void submit(Request& request);

  const Settings& tunables() const { return tunables_; }
  // Both throw InputError, and then change nothing.
  void set(const Assignment& assignment);
  void enable(std::string_view app, bool enabled);

  const Clock& clock() const { return clock_; }
  Drive& drive() { return *drive_; }
  const Drive& drive() const { return *drive_; }
  Actuator& actuator() { return actuator_; }
  const Actuator& actuator() const { return actuator_; }
  const WorkloadMonitor& workload() const { return workload_; }
  const DiskStateMonitor& disk_state() const { return disk_state_; }
  const OpportunityDetector& detector() const { return detector_; }

 private:
  void on_complete(Request& request) override;
  void on_state(const DiskState& state) override;
  void configure(const Assignment& assignment);

  Clock& clock_;
  std::unique_ptr<Drive> drive_;
  int luns_;
  Bytes lun_size_;
  std::unique_ptr<Scheduler> scheduler_;
  WorkloadMonitor workload_;
  DiskStateMonitor disk_state_;
  Actuator actuator_;
  OpportunityDetector detector_;
  Settings tunables_;
};

}  // namespace prostore
