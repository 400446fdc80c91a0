#include "monitors/delay_budget.h"

#include <utility>

namespace prostore {
namespace {

constexpr Duration kHighestBalance = 400ms;
constexpr Duration kFirstBalance = kHighestBalance / 2;
// A client counts as using the disk for this long after a request, and is forgotten after the
// second.
constexpr Duration kActiveFor = 3s;
constexpr Duration kKeptFor = 1min;
// A longer time between two requests is a rest, in which the client earns no more.
constexpr Duration kLongestThought = 500ms;
constexpr int kSamplesInTheMean = 64;
// The share of requests that may stand out, relative to the tolerance.
constexpr double kOutliersPerTolerance = 0.25;
constexpr Duration kUnnoticed = 15ms;

// A push is left out because it serves reads, and a free-block request because it delays nothing.
bool is_background(const Request& request) {
  return !request.free_block_until &&
         (request.cause == Cause::kBackground ||
          (request.cause == Cause::kSignal && request.op == Op::kWrite));
}

}  // namespace

void DelayBudget::declare(Settings& settings) {
  settings.declare("idle.tolerance", tolerance_, {0, 1},
                   "Share of a client's time that work outside long idle periods may cost it");
}

void DelayBudget::Account::add_undisturbed(Duration latency) {
  samples = std::min(samples + 1, kSamplesInTheMean);
  undisturbed += (latency - undisturbed) / samples;
  if (++in_longest > kSamplesInTheMean) {
    longest_before = std::exchange(longest, {});
    in_longest = 1;
  }
  longest = std::max(longest, latency);
}

bool DelayBudget::Account::is_outlier(Duration latency) const {
  const Duration usual = std::max(longest, longest_before);
  return latency > usual + std::max(usual / 4, kUnnoticed);
}

Duration DelayBudget::balance_of(const Account& account) const {
  return std::min(account.balance +
                      scaled(std::min(clock_.now() - account.updated, kLongestThought), tolerance_),
                  kHighestBalance);
}

void DelayBudget::on_complete(const Request& request) {
  const Instant now = clock_.now();
  if (is_background(request)) {
    last_background_ = now;
    follows_background_ = true;
    std::erase_if(accounts_,
                  [now](const auto& entry) { return now - entry.second.updated > kKeptFor; });
  }
  if (request.cause != Cause::kDemand || request.op == Op::kFlush) {
    return;
  }
  Account& account =
      accounts_.try_emplace(request.client, Account{kFirstBalance, now}).first->second;
  account.balance = balance_of(account);
  account.updated = now;
  account.outliers = std::min(account.outliers + tolerance_ * kOutliersPerTolerance, kMostOutliers);
  const Duration latency = now - request.arrival;
  if (!std::exchange(follows_background_, false) && last_background_ <= request.arrival) {
    account.add_undisturbed(latency);
  } else if (account.samples > 0) {
    // Requests that wait side by side lose the same time.
    const Duration delay =
        (latency - account.undisturbed) / (workload_.client(request.client).outstanding + 1);
    account.balance = std::clamp(account.balance - delay, -kHighestBalance, kHighestBalance);
    account.outliers = std::max(account.outliers - (account.is_outlier(latency) ? 1 : 0), -1.0);
  }
}

void DelayBudget::earn(Duration time) {
  for (auto& [client, account] : accounts_) {
    if (clock_.now() - account.updated <= kLongestThought) {
      account.balance = std::min(account.balance + time, kHighestBalance);
    }
  }
}

Duration DelayBudget::longest_mean_latency() const {
  Duration longest{};
  for (const auto& [client, account] : accounts_) {
    if (clock_.now() - account.updated <= kActiveFor) {
      longest = std::max(longest, account.undisturbed);
    }
  }
  return longest;
}

double DelayBudget::balance() const {
  Duration lowest = kHighestBalance;
  for (const auto& [client, account] : accounts_) {
    if (clock_.now() - account.updated <= kActiveFor) {
      lowest = std::min(lowest, account.outliers < 0 ? Duration{-1} : balance_of(account));
    }
  }
  return to_seconds(lowest) / to_seconds(kHighestBalance);
}

}  // namespace prostore
