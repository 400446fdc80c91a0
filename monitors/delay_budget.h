#pragma once

#include <map>

#include "core/clock.h"
#include "core/settings.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// Measures how much background work delays each client, and says when that is too much.
//
// A request is *disturbed* if background work ended while it waited, or was the last thing that the
// disk did before it. Its delay is its latency less the client's mean for undisturbed requests, so
// it includes the way back from wherever the work left the head. Each client has an account that
// delays are paid from. It grows by a small share of the time that passes, and by whatever delay
// the work spares the client later.
//
// A few long delays can spoil a client's 99th percentile and cost it little time. A second account
// therefore lets only a few requests, by default one in 200, be disturbed so much that it stands
// out from the others.
class DelayBudget {
 public:
  DelayBudget(const Clock& clock, const WorkloadMonitor& workload)
      : clock_(clock), workload_(workload) {}

  void declare(Settings& settings);

  // Call after the workload monitor has seen the event.
  void on_complete(const Request& request);
  // Says that the work has saved this much delay to every client that is not resting.
  void earn(Duration time);

  // Gives the lowest balance among the clients that are using the disk, as a share of the highest
  // possible. It is negative once a client has been delayed too much.
  double balance() const;
  // Gives the highest mean latency that any of those clients has without background work.
  Duration longest_mean_latency() const;

 private:
  static constexpr double kMostOutliers = 3;

  struct Account {
    Duration balance;
    Instant updated;
    Duration undisturbed{};  // The mean latency of that many samples.
    int samples = 0;
    double outliers = kMostOutliers;  // How many more it may suffer.
    // The longest undisturbed latency among the latest few, and among as many before those.
    Duration longest{};
    Duration longest_before{};
    int in_longest = 0;

    void add_undisturbed(Duration latency);
    bool is_outlier(Duration latency) const;
  };

  Duration balance_of(const Account& account) const;

  const Clock& clock_;
  const WorkloadMonitor& workload_;
  double tolerance_ = 0.02;
  std::map<ClientId, Account> accounts_;
  Instant last_background_;
  bool follows_background_ = false;
};

}  // namespace prostore
