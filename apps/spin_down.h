#pragma once

#include <map>

#include "apps/app.h"

namespace prostore {

// Spins the disk down so that no client's write-back wakes it early (thesis 2.4.3). After a timeout
// without demand, the disk pulls all dirty data and stops. It starts again just in time to write
// the oldest new data before that expires, and pulls from every client while it is awake. After a
// sleep that was too short to save energy, it stays awake for longer.
class SpinDown final : public App {
 public:
  explicit SpinDown(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;

  void on_toggle(bool enabled) override;
  void on_arrival(const Request& request) override { note_demand(request); }
  void on_complete(const Request& request) override { note_demand(request); }
  void on_state(const DiskState& state) override;

 private:
  PowerFacts power_facts() const {
    return context_.power == nullptr ? PowerFacts{} : context_.power->facts();
  }
  void note_demand(const Request& request);
  void on_signal(const SignalEvent& event);
  Instant stop_time() const;
  std::optional<Instant> pull_deadline() const;
  void review();
  void review_asleep();
  bool pull_dirty_data();
  bool try_to_stop();

  AppContext context_;
  Duration timeout_ = 1min;
  Duration margin_ = 2s;
  bool enabled_ = false;

  Instant last_demand_;
  std::optional<Instant> asleep_since_;
  Instant at_speed_;
  int short_sleeps_ = 0;  // In a row.
  // While dirty data is being pulled: how much remains of what each shim had at the start.
  std::optional<std::map<ShimId, Sectors>> left_to_pull_;
  bool gathered_ = false;  // The dirty data has been pulled, and the disk is waiting to stop.
  Timer timer_;
  std::int64_t sleeps_ = 0;
  std::int64_t wakes_ = 0;
  std::int64_t pulls_ = 0;
};

}  // namespace prostore
