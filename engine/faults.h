#pragma once

#include <functional>

#include "core/device.h"
#include "emulator/faults/defects.h"
#include "emulator/faults/faulty_store.h"
#include "emulator/faults/undo_log.h"

namespace prostore {

// Injects every kind of fault except the failure of an array's member. Faults in data happen in the
// store that `media` gives. Faults that cost time are reported by `time_lost_by`.
class Faults {
 public:
  // Hears which sectors a power loss has put back.
  using OnPowerLoss = std::function<void(const ExtentSet& undone)>;

  Faults(Device& device, Store& store, Sectors lun_length, OnPowerLoss on_power_loss);

  // Gives the store as the platters have it, with its bad sectors and its failed writes.
  Store& media() { return defects_; }

  // Puts another store under `media`, before the first request.
  void use_store(Store& store);

  // Says whether a simulation has to make up the data of writes for a fault to show.
  bool needs_data() const { return write_faults_.armed() || !defects_.unreadable().empty(); }

  // Call before a client's read gets its data, since the read may find a new bad sector.
  void on_read(Extent extent) { defects_.maybe_inject(FaultKind::kMediumError, extent); }

  // Gives one token for all writes to `media` since the last call, or null if there were none.
  Unwritten take_unwritten() { return undo_.claim(); }

  // Call when a request enters the timing stack. The power may fail during the call.
  void on_arrival(const Request& request);

  // Call when the device has completed a request. Gives how much later it is to be answered.
  Duration time_lost_by(const Request& request);

  void declare(Settings& settings);

  // Gives those sectors a medium error, or remaps them. Throws InputError.
  void damage(FaultKind kind, Extent extent);

  const FaultPlan& plan() const { return plan_; }
  const Defects& defects() const { return defects_; }
  std::int64_t power_losses() const { return plan_.injected(FaultKind::kPowerLoss); }

  // Gives how much written data the latest power loss undid.
  Bytes lost_to_power() const { return lost_to_power_; }

  // `watcher` is called at each power loss, before any data is taken back.
  void watch_power_losses(std::function<void()> watcher) { watcher_ = std::move(watcher); }

  // Says whether a session from before a power loss is kept from writing.
  bool fences() const { return fences_; }

 private:
  void check_allowed() const;
  void lose_power(Extent arriving);

  const Device& device_;
  Capabilities capabilities_;
  OnPowerLoss on_power_loss_;
  std::function<void()> watcher_ = [] {};
  FaultPlan plan_;

  // The layers of `media`, from the bottom up.
  UndoLog undo_;
  FaultyStore write_faults_;
  Defects defects_;

  Duration recovery_time_ = 1s;
  Duration stall_time_ = 1s;
  int writes_until_power_loss_ = 0;
  bool fences_ = true;
  Bytes lost_to_power_;
};

}  // namespace prostore
