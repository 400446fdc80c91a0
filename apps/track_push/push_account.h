#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "apps/track_push/locality.h"
#include "monitors/shim.h"

namespace prostore {

// Weighs the time that pushes save one client against the disk time that they take.
//
// A read that pushed data served earns half of the time that the client's misses take, so the
// client keeps the other half as its gain. A miss on a track that was pushed before shows that
// pushes are evicting each other, and costs as much. Hits come long after their pushes, so the
// account starts with a loan, and it grows by itself in case the workload changes: the more slowly,
// the more pushes have gone unpaid.
class PushAccount {
 public:
  explicit PushAccount(Instant now) : updated_(now) {}

  void on_miss(Extent track, Duration latency, Instant now) {
    locality_.on_miss(track, latency, now);
    misses_ = std::min(misses_ + 1, kMissesInTheMean);
    miss_time_ += (latency - miss_time_) / misses_;
  }
  void on_lost_push() {
    const Duration paid = std::min(miss_time_ / 2, balance_);
    balance_ -= paid;
    lost_ = std::min(lost_ + miss_time_ / 2 - paid, miss_time_ * kMissesInTheMean);
  }

  // The mean latency of the client's recent misses.
  Duration miss_time() const { return miss_time_; }

  // Whether pushes are paying, or the client's misses say that one of this cost would, or
  // are too few to tell.
  bool is_promising(const Shim& shim, Duration cost, Instant now) {
    settle(shim, now);
    return balance_ > kLoan || locality_.has_few_misses() ||
           locality_.saving_in(kHorizon, now) > cost * 2;
  }

  // Deducts the disk time of a push and gives true, or gives false if there is too little.
  bool spend(const Shim& shim, Duration cost, Instant now) {
    settle(shim, now);
    if (balance_ < cost) {
      return false;
    }
    balance_ -= cost;
    unpaid_ += cost;
    return true;
  }

 private:
  static constexpr Duration kHorizon = 2min;  // How long a pushed track is taken to stay cached.
  static constexpr Duration kHalfLife = 1min;
  static constexpr Duration kLoan = 200ms;
  static constexpr Duration kHighestBalance = 2s;
  // These two are shares of the time that passes.
  static constexpr double kMostGrowth = 0.01;
  static constexpr double kLeastGrowth = 0.0002;
  static constexpr int kMissesInTheMean = 16;
  static constexpr std::int64_t kMostHitsAtOnce = 1 << 16;

  void settle(const Shim& shim, Instant now) {
    const std::int64_t hits = shim.push_hits - std::exchange(hits_seen_, shim.push_hits);
    const Duration earned = miss_time_ / 2 * std::min(hits, kMostHitsAtOnce);
    const Duration repaid = std::min(earned, lost_);
    const Duration passed = now - std::exchange(updated_, now);
    const double kept = std::exp2(-to_seconds(passed) / to_seconds(kHalfLife));
    balance_ = std::min(balance_ + earned - repaid, kHighestBalance);
    lost_ = scaled(lost_ - repaid, kept);
    unpaid_ = scaled(std::max(unpaid_ - earned + repaid, Duration{}), kept);
    if (balance_ < kLoan) {
      balance_ = std::min(balance_ + scaled(passed, growth()), kLoan);
    }
  }
  double growth() const {
    return std::max(kMostGrowth * std::exp2(-2 * to_seconds(unpaid_) / to_seconds(kLoan)),
                    kLeastGrowth);
  }

  Locality locality_;
  Duration balance_ = kLoan;
  // What pushes have cost beyond their hits, and what lost ones have. Both are forgotten in time.
  Duration unpaid_{};
  Duration lost_{};
  Instant updated_;
  std::int64_t hits_seen_ = 0;
  Duration miss_time_{};
  int misses_ = 0;
};

// Limits the share of the disk that pushes take while other clients are using it. One client's gain
// does not make up for another's loss.
class PushShare {
 public:
  void on_demand(ClientId client, Instant now) {
    if (client != last_client_) {
      last_other_ = last_demand_;
    }
    last_client_ = client;
    last_demand_ = now;
  }

  bool allows(Instant now) const { return !is_shared(now) || paid_until_ <= now; }

  void spend(Duration cost, double share, Instant now) {
    if (is_shared(now)) {
      paid_until_ = std::max(paid_until_, now - kSavedUp) + scaled(cost, 1 / share);
    }
  }

 private:
  static constexpr Duration kActiveFor = 2s;
  static constexpr Duration kSavedUp = 10s;  // The share of this much time may be spent at once.

  bool is_shared(Instant now) const { return last_other_ && now - *last_other_ < kActiveFor; }

  ClientId last_client_{};
  std::optional<Instant> last_demand_;
  std::optional<Instant> last_other_;  // The last demand of any client but `last_client_`.
  Instant paid_until_ = Instant::min();
};

}  // namespace prostore
