#pragma once

#include <optional>

#include "apps/app.h"
#include "apps/flush/schedule.h"

namespace prostore {

// Opportunistic flushing (thesis 3.1, 5.5). Asks clients for dirty data in small pieces, so that
// their periodic write-back finds nothing to do, and never queues ahead of a read.
//
// The Schedule says whose data is next. This class decides when to ask, and for how much.
class OpportunisticFlush final : public App {
 public:
  explicit OpportunisticFlush(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override { return {{"pulls", pulls_}, {"forced_pulls", forced_}}; }
  void on_toggle(bool enabled) override;
  void on_idle(const IdlePeriod& idle, Actuator& actuator) override;
  void on_pause(const IdlePeriod& pause, Actuator& actuator) override;
  void on_arrival(const Request& request) override;
  void on_state(const DiskState& state) override;
  void on_complete(const Request& request) override;

 private:
  // A pull whose time on the head is being measured.
  struct Timed {
    ShimId shim;
    Instant start;  // When the head should have reached the shim's data.
  };

  void on_signal_event(const SignalEvent& event);
  void review();
  bool has_no_pauses() const;
  const Shim* shim_to_force();
  bool may_force(const Shim& shim);
  void finish_timing();
  void pull_for(const Shim& shim, Duration time);
  void pull(const Shim& shim, Bytes size, int writes);
  Duration longest_stall() const;
  Duration way_there() const;

  const Clock& clock_;
  const DiskStateMonitor& disk_;
  Actuator& actuator_;
  DelayBudget& delays_;
  OpportunityDetector& detector_;

  bool enabled_ = false;
  bool predict_ = true;
  Bytes pull_size_ = 16_MiB;
  int pull_writes_ = 64;

  Schedule schedule_;
  std::optional<Timed> timed_;
  Instant last_usable_pause_;
  bool head_is_there_ = false;  // No demand has come since the last pull.
  std::int64_t pulls_ = 0;
  std::int64_t forced_ = 0;
  Timer review_timer_;
};

}  // namespace prostore
