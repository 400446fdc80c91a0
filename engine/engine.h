#pragma once

#include <deque>
#include <memory>
#include <string_view>
#include <vector>

#include "core/clock.h"
#include "emulator/drive.h"
#include "emulator/synthetic_store.h"
#include "engine/engine_config.h"
#include "engine/faults.h"
#include "engine/observed_store.h"

namespace prostore {

class Array;

// Sees what an engine does, and must not call back into it.
class EngineWatcher {
 public:
  virtual ~EngineWatcher() = default;

  // Of every cause.
  virtual void on_answer(const Request& request) = 0;
  virtual void on_head_work(const HeadWork& work) = 0;
  // When the turn ends.
  virtual void on_slice_end(const Stream& owner, Instant start) = 0;
  virtual void on_signal(const SignalEvent& event) = 0;
};

// One pro-active disk: a drive, a scheduler in front of it, and the monitors and apps around both.
// It is single-threaded and deterministic, and once built it makes no system calls.
class Engine final : private DeviceObserver {
 public:
  // A drive that takes the place of the configured one, and what cannot work with it.
  struct OtherDrive {
    std::function<std::unique_ptr<Drive>(DeviceObserver&)> make;
    std::vector<Pin> pins;
  };

  // Throws InputError.
  Engine(Clock& clock, const EngineConfig& config, const OtherDrive& other = {});

  // LUNs count from 1.
  int luns() const { return luns_; }
  Bytes lun_size() const { return lun_size_; }
  Extent volume(int lun) const { return {Lba::at(lun_size_ * (lun - 1)), to_sectors(lun_size_)}; }

  ClientId identify(std::string_view initiator) { return workload_.identify(initiator); }
  // The client's last session has ended.
  void on_departure(ClientId client) { workload_.on_departure(client); }

  // FAST gives each LUN to one client at a time. Ask before any data moves: `lease` grants or
  // renews it, and gives the client that may use the LUN, which on any other disk is the one that
  // asks.
  ClientId lease(int lun, ClientId client);
  void renew_lease(int lun, ClientId client);

  // The extent is in addresses of the disk. A request that claims to serve a signal counts as
  // demand unless its client has one to answer.
  void submit(Request& request);

  // Hears of each request from a client, on arrival and again when it is answered. Null ends that.
  enum class Moment { kArrival, kAnswer };
  using Tap = std::function<void(const Request&, Moment)>;
  void set_tap(Tap tap) { tap_ = std::move(tap); }
  // Likewise.
  void set_watcher(EngineWatcher* watcher) { watcher_ = watcher; }

  // Gives the disk real bytes, before its first request. Whoever submits a request then moves its
  // data through `data` first. Without a store, the engine invents what writes would have brought.
  void use_store(Store& store);
  bool has_store() const { return has_store_; }
  ObservedStore& data() { return data_; }
  Gauges& gauges() { return gauges_; }
  Faults& faults() { return faults_; }
  const Faults& faults() const { return faults_; }

  const Settings& tunables() const { return tunables_; }
  // Both throw InputError, and then change nothing.
  void set(const Assignment& assignment);
  void enable(std::string_view app, bool enabled);

  Clock& clock() const { return clock_; }
  Drive& drive() { return *drive_; }
  const Drive& drive() const { return *drive_; }
  // Null unless the drive is one.
  Array* array() const { return array_; }
  Duration uptime() const { return clock_.now() - started_; }
  Actuator& actuator() { return actuator_; }
  const Actuator& actuator() const { return actuator_; }
  const WorkloadMonitor& workload() const { return workload_; }
  const DiskStateMonitor& disk_state() const { return disk_state_; }
  const SchedulerHost& scheduler() const { return scheduler_; }
  // The heads' true time on a LUN's sectors, as a mean over the drives. No scheduler sees it.
  Duration head_time(int lun) const { return head_time_[lun - 1]; }
  const OpportunityDetector& detector() const { return detector_; }

 private:
  void on_complete(Request& request) override;
  void on_state(const DiskState& state) override;
  void on_head_time(Lba lba, Duration time) override;
  void on_head_work(const HeadWork& work) override;
  void on_gap(Gap& gap) override { detector_.on_gap(gap); }
  void dispatch(Request& request);
  void take_from_drive(Request& request);
  void on_power_loss(const ExtentSet& undone);
  void publish_state();
  void finish(Request& request);
  void invent_data(const Request& request);
  void acknowledge(Request& request);
  void acknowledge_held_writes();
  void review_held_writes();
  void configure(const Assignment& assignment);
  void pin(const Pin& pin);

  Clock& clock_;
  Instant started_;
  ArrayTuning array_tuning_;
  std::unique_ptr<Drive> drive_;
  Array* array_;
  int luns_;
  Bytes lun_size_;
  SchedulerHost scheduler_;
  DiskState drive_state_;
  std::vector<Duration> head_time_;
  WorkloadMonitor workload_;
  DiskStateMonitor disk_state_;
  Gauges gauges_;
  Actuator actuator_;
  OpportunityDetector detector_;
  SyntheticStore synthetic_;
  bool has_store_ = false;
  Faults faults_;
  ObservedStore data_;
  std::deque<Request*> held_writes_;  // Done, but an app has them wait.
  Timer held_timer_;
  std::vector<Pin> pins_;
  Settings tunables_;
  Tap tap_;
  EngineWatcher* watcher_ = nullptr;
};

}  // namespace prostore
