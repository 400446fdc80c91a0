#pragma once

#include <deque>

#include "core/clock.h"
#include "emulator/drive.h"
#include "emulator/faults/defects.h"
#include "emulator/faults/faulty_store.h"
#include "emulator/faults/undo_log.h"

namespace prostore {

inline constexpr const char* kNoFaultsInADevice =
    "faults are not injected into a real device; use --store instead of --device for this";

// All that users can make go wrong with a disk, apart from an array's members. Data meets its
// faults in `media`, on arrival. Time is lost when the drive completes a request: it then holds
// that answer and all later ones, and its heads stand still.
class Faults {
 public:
  struct Hooks {
    std::function<void(Request&)> on_released;  // From a timer.
    std::function<void(const ExtentSet& undone)> on_power_loss;
  };

  Faults(Clock& clock, Drive& drive, Store& store, Sectors lun_length, Hooks hooks);

  Store& media() { return defects_; }
  void use_store(Store& store);
  // Whether a simulation has to synthesize the data of writes.
  bool needs_data() const { return silent_.armed() || !defects_.unreadable().empty(); }

  // Before a client's read gets its data.
  void on_read(Extent extent) { defects_.expose(FaultKind::kMediumError, extent); }
  // After the request's data has moved.
  void on_arrival(Request& request);
  // For each request that the drive completes. If so, it goes to `on_released` later.
  bool holds(Request& request);

  void declare(Settings& settings);
  // Gives those sectors a medium error, or remaps them. Throws InputError.
  void damage(FaultKind kind, Extent extent);
  // For a drive whose data does not pass `media`: refuses those faults that act at once.
  void forbid() { forbidden_ = true; }

  const FaultPlan& plan() const { return plan_; }
  const Defects& defects() const { return defects_; }
  std::int64_t power_losses() const { return plan_.injected(FaultKind::kPowerLoss); }
  Bytes lost_to_power() const { return lost_to_power_; }
  void watch_power_losses(std::function<void()> watcher) { watcher_ = std::move(watcher); }
  // Whether a session from before a power loss is kept from writing.
  bool fences() const { return fences_; }

 private:
  struct Held {
    Instant until;
    Request* request;
  };

  void check_allowed() const;
  Duration time_lost_by(const Request& request);
  void release_first();
  void lose_power(Extent arriving);

  Clock& clock_;
  Drive& drive_;
  Hooks hooks_;
  std::function<void()> watcher_ = [] {};
  FaultPlan plan_;
  UndoLog undo_;
  FaultyStore silent_;
  Defects defects_;
  Duration recovery_time_ = 1s;
  Duration stall_time_ = 1s;
  int writes_until_power_loss_ = 0;
  bool fences_ = true;
  bool forbidden_ = false;
  Bytes lost_to_power_;
  std::deque<Held> held_;
  Timer release_timer_;
};

}  // namespace prostore
