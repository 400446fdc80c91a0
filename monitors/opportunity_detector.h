#pragma once

#include <deque>
#include <memory>
#include <string>

#include "monitors/opportunity.h"

namespace prostore {

// Turns what the monitors see into calls to the enabled apps (thesis 2.2).
//
// The disk becomes idle once its queue has held no more than `idle.queue-depth` demand requests,
// with none arriving, for `idle.wait` (3.1.3). I/O done for a signal does not end the period, so
// one wait pays for any number of signals (5.3).
class OpportunityDetector {
 public:
  struct App {
    std::string name;
    std::unique_ptr<Opportunity> opportunity;
    bool enabled = false;

    bool running() const { return enabled || opportunity->has_work_to_finish(); }
  };

  OpportunityDetector(Clock& clock, const WorkloadMonitor& workload, const DiskStateMonitor& disk,
                      Actuator& actuator);

  void add(std::string name, std::unique_ptr<Opportunity> opportunity);
  // Declares the settings of the apps added so far, and its own.
  void declare(Settings& settings);

  const std::deque<App>& apps() const { return apps_; }
  bool idle() const { return idle_; }
  std::int64_t idle_periods() const { return idle_periods_; }

  bool any_running() const { return any_running_; }
  bool any_needs_data() const;
  bool may_acknowledge_write();
  Route route(Request& request);
  template <class Visit>
  void for_each_running(const Visit& visit) {
    for (auto app = apps_.begin(); any_running_ && app != apps_.end(); ++app) {
      if (app->running()) {
        visit(*app->opportunity);
      }
    }
  }

  // Call these after the monitors have seen the event.
  void on_arrival(const Request& request);
  void on_complete(const Request& request);
  void on_state();
  void on_gap(Gap& gap);
  void on_settings_changed();
  // The scheduler holds the disk this much longer for a client that is not using it.
  void offer_to(Owner owner, Duration left);

 private:
  bool shallow() const { return workload_.outstanding_demand() <= max_queue_depth_; }
  bool drained() const;
  void restart_wait();
  void on_wait_over();
  void on_signal_event(const SignalEvent& event);
  void offer_soon();
  void offer();

  Clock& clock_;
  const WorkloadMonitor& workload_;
  const DiskStateMonitor& disk_;
  Actuator& actuator_;
  std::deque<App> apps_;
  bool any_running_ = false;  // As of the last change of settings; only that can start one.
  bool gaps_open_ = false;
  std::size_t last_to_book_ = 0;
  IdlePredictor predictor_;

  Duration wait_ = 50ms;
  int max_queue_depth_ = 0;
  Duration grace_ = 20ms;

  bool idle_ = false;
  Instant quiet_since_;
  std::int64_t idle_periods_ = 0;
  Timer wait_timer_;
  Timer offer_timer_;
  Timer grace_timer_;  // Runs while the work of the last signal is expected.
};

}  // namespace prostore
