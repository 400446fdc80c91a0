#pragma once

#include "engine/engine_config.h"
#include "engine/executor.h"

namespace prostore {

// One pro-active disk. It builds the data stack and the timing stack from a configuration, with the
// monitors and the apps beside them. It is single-threaded and deterministic, and once it is built
// it makes no system calls, so it runs the same inside tgtd and on a virtual clock.
class Engine {
 public:
  // Both throw InputError. The second uses `model` in place of the configuration's disk.
  Engine(Clock& clock, const EngineConfig& config) : Engine(clock, config, config.model()) {}
  Engine(Clock& clock, const EngineConfig& config, const DeviceModel& model);

  // Runs a command, whose extent must lie in one LUN. Its bytes move now. Its `on_done` is called
  // when a real drive would answer, never from inside this call, and its status is then final. A
  // request that claims to serve a signal counts as demand unless its client has one to answer.
  //
  // Gives false if the command cannot start, with the status kLeaseHeld or kNotYet. Nothing has
  // changed then, `on_done` is not called, and the caller may try again later.
  bool execute(Request& request) { return executor_.execute(request); }

  // Gives the id of the initiator of that name. A name keeps its id.
  ClientId identify(std::string_view initiator) { return monitors_.workload.identify(initiator); }

  // Says that the client's last session has ended.
  void on_departure(ClientId client) { monitors_.workload.on_departure(client); }

  const Settings& tunables() const { return tunables_; }

  // These two change a tunable while the disk runs. If they throw InputError, nothing has changed.
  void set(const Assignment& assignment);
  void enable(std::string_view app, bool enabled);

  // LUNs count from 1, and a LUN's volume is its place on the disk.
  int luns() const { return hardware_.luns(); }
  Bytes lun_size() const { return hardware_.lun_size(); }
  Extent volume(int lun) const { return hardware_.volume(lun); }

  Clock& clock() const { return clock_; }
  Duration uptime() const { return clock_.now() - started_; }

  Watchers& watchers() { return watchers_; }
  const Hardware& hardware() const { return hardware_; }
  const Device& device() const { return hardware_.device(); }
  const WorkloadMonitor& workload() const { return monitors_.workload; }
  const DiskStateMonitor& disk_state() const { return monitors_.disk_state; }
  Gauges& gauges() { return monitors_.gauges; }
  Actuator& actuator() { return monitors_.actuator; }
  const Actuator& actuator() const { return monitors_.actuator; }
  const AppHost& apps() const { return apps_; }
  DataStack& data() { return data_; }
  Faults& faults() { return data_.faults(); }
  const Faults& faults() const { return data_.faults(); }
  const SchedulerHost& scheduler() const { return timing_.scheduler(); }

 private:
  AppContext app_context();
  void declare_tunables();
  void configure(const Assignment& assignment);

  Clock& clock_;
  Instant started_;
  Watchers watchers_;
  Hardware hardware_;
  Monitors monitors_;
  AppHost apps_;
  DataStack data_;
  TimingStack timing_;
  Executor executor_;
  Settings tunables_;
};

}  // namespace prostore
