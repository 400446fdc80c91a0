#pragma once

#include "monitors/idle_predictor.h"
#include "monitors/monitors.h"

namespace prostore {

// A client on one LUN.
struct Owner {
  ClientId client;
  int lun;

  bool operator==(const Owner&) const = default;
};

// A stretch of time without demand, and what the monitors see during it.
struct IdlePeriod {
  Duration elapsed;
  IdleForecast forecast;
  const WorkloadMonitor& workload;
  const DiskStateMonitor& disk;

  // Is set if the period is the unused rest of a time slice. Only that owner's work may then use
  // it.
  std::optional<Owner> owner;
  // Is true if `idle.wait` has not passed yet.
  bool is_pause = false;

  // Whether work now is unlikely to be noticed, so that it need not heed the DelayBudget.
  bool is_long() const {
    constexpr int kAccesses = 32;
    return owner ||
           (!is_pause && forecast.remaining >= disk.typical_cost().positioning * kAccesses);
  }
  bool is_for(Owner other) const { return other == owner.value_or(other); }
};

// Finds the disk's idle time in what the monitors see, and offers it (thesis 2.2).
//
// The disk becomes idle once its queue has held no more than `idle.queue-depth` demand requests,
// with none arriving, for `idle.wait` (3.1.3). I/O done for a signal does not end the period, so
// one wait pays for any number of signals (5.3).
//
// Many workloads leave much of the disk's time in *pauses* that are shorter than that. The detector
// learns their lengths apart, and offers them too.
class OpportunityDetector {
 public:
  // Offers the period to one app after another, while `is_free` says that none has started work.
  using Offer = std::function<void(const IdlePeriod& period, const std::function<bool()>& is_free)>;

  OpportunityDetector(Clock& clock, Monitors& monitors, Offer offer);

  void declare(Settings& settings);

  // Call after any change of settings. `wanted` says whether anything would take idle time.
  void on_settings_changed(bool wanted);

  // Call these two after the workload monitor has seen the event.
  void on_arrival(const Request& request);
  void on_complete(const Request& request);

  // Call whenever the disk may have finished its work. If it is idle, an offer follows from a
  // timer, so that no app runs inside the device or the actuator.
  void offer_soon() {
    if (wanted_ && (idle_ || paused_) && drained()) {
      offer_timer_.start_after(0s);
    }
  }

  // Offers the rest of a time slice that its owner is not using. Apps run inside this call.
  void offer_to(Owner owner, Duration left);

  // Whether `idle.wait` is above its default, which asks for no work until it has passed.
  bool is_held_back() const { return wait_ > kDefaultWait; }

  bool idle() const { return idle_; }
  std::int64_t idle_periods() const { return idle_periods_; }

 private:
  bool shallow() const { return workload_.outstanding_demand() <= max_queue_depth_; }
  bool drained() const;
  bool uses_pauses() const;
  void restart_wait();
  void on_pause_begun();
  void on_wait_over();
  void on_signal_event(const SignalEvent& event);
  void offer_idle_time();

  Clock& clock_;
  const WorkloadMonitor& workload_;
  const DiskStateMonitor& disk_;
  const Actuator& actuator_;
  DelayBudget& delays_;
  HeadReturn& head_return_;
  Offer offer_;
  bool wanted_ = false;
  IdlePredictor predictor_;
  IdlePredictor pause_predictor_;

  static constexpr Duration kDefaultWait = 50ms;
  Duration wait_ = kDefaultWait;
  bool pauses_enabled_ = true;
  int max_queue_depth_ = 0;
  Duration grace_ = 20ms;

  bool idle_ = false;
  bool paused_ = false;
  Instant quiet_since_;
  std::int64_t idle_periods_ = 0;
  Timer wait_timer_;
  Timer pause_timer_;
  Timer offer_timer_;
  Timer grace_timer_;  // Runs while the work of the last signal is expected.
};

}  // namespace prostore
