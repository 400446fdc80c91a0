#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/settings.h"
#include "core/store.h"
#include "monitors/actuator.h"
#include "monitors/disk_state_monitor.h"
#include "monitors/gauges.h"
#include "monitors/idle_predictor.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// A client on one LUN.
struct Owner {
  ClientId client;
  int lun;

  bool operator==(const Owner&) const = default;
};

// A stretch of time without demand, and what the monitors see during it. It may be what one client
// leaves of its turn at the disk, and then it is for that client's work alone.
struct IdlePeriod {
  Duration elapsed;
  IdleForecast forecast;
  const WorkloadMonitor& workload;
  const DiskStateMonitor& disk;
  std::optional<Owner> owner;

  bool is_for(Owner other) const { return other == owner.value_or(other); }
};

// The disk that an app works in, for one that needs more than its hooks are given.
struct AppContext {
  Clock& clock;
  const DiskStateMonitor& disk;
  Actuator& actuator;
  Store& media;  // The bytes on the platters, damaged or not.
  std::function<void(Request&)>
      submit;  // Takes the drive's time, for a request of Cause::kBackground.
  Sectors lun_length;
  const Gauges& gauges;
  PowerSwitch& power;
  const bool& has_data;  // False in a simulation, where `media` and clients' copies are invented.
  // For a request that the app has taken: one of them once, and never from inside `route`.
  std::function<void(Request&)> answer;
  std::function<void(Request&)> pass_on;  // To the scheduler.
};

// Where a request goes. By default that is the scheduler.
struct Route {
  // Straight to the drive, to wait up to this long for a gap. It takes nobody's turn.
  std::optional<Duration> free_block_for;
  bool taken = false;  // To the app that says so.
};

// An app: a use of PUSH and PULL. Its hooks are called while it is enabled, and after that for as
// long as it has work to finish. Addresses are the disk's.
class Opportunity {
 public:
  using Counters = std::vector<std::pair<std::string, std::int64_t>>;

  virtual ~Opportunity() = default;

  // Each key starts with `prefix`, which is the app's name and a dot.
  virtual void declare(Settings& settings, const std::string& prefix) = 0;
  virtual Counters counters() const = 0;

  // After any change of settings.
  virtual void on_toggle(bool /*enabled*/) {}
  virtual bool has_work_to_finish() const { return false; }

  // The disk is idle, and has finished the work of earlier calls. Start one small piece of work, or
  // none; the hook is called again when that is done, or the forecast has changed.
  virtual void on_idle(const IdlePeriod& /*idle*/, Actuator& /*actuator*/) {}

  // While an app opens them, gaps are offered to all apps in turn, until one books. The hook runs
  // inside the drive, so it may send signals, and must submit requests from a timer.
  virtual bool opens_gaps() const { return false; }
  virtual void on_gap(Gap& /*gap*/) {}
  // Likewise inside the drive.
  virtual void on_state(const DiskState& /*state*/) {}

  // For each request of a client, before `on_arrival`. The first app that diverts it decides.
  virtual Route route(Request& /*request*/) { return {}; }
  // Requests of every cause. One has arrived when the scheduler has it, so a read that the buffer
  // can serve at once already says so.
  virtual void on_arrival(const Request& /*request*/) {}
  virtual void on_complete(const Request& /*request*/) {}

  // Clients' data, when it reaches the media or has come from there. `on_read` may correct it.
  // A simulation has no reads' data, and invents writes' only for an app that needs it.
  virtual bool needs_data() const { return false; }
  virtual void on_write(ClientId /*writer*/, Lba /*start*/, std::span<const std::byte> /*data*/) {}
  virtual void on_discard(Extent /*extent*/) {}
  // The drive's memory is gone, and any sector may have gone back to older data.
  virtual void on_power_loss() {}
  virtual IoStatus on_read(Lba /*start*/, std::span<std::byte> /*data*/) { return IoStatus::kOk; }
  // The first part of `extent` whose reads it may correct; empty if there is none.
  virtual Extent first_corrected_in(Extent /*extent*/) const { return {}; }
  // The drive has done a client's write. After a no, it and later writes wait, and the hook is
  // called again whenever a request completes, a signal ends or a setting changes.
  virtual bool may_acknowledge_write() { return true; }
};

}  // namespace prostore
