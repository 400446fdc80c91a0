#pragma once

#include <array>
#include <map>

#include "apps/app.h"
#include "apps/round_trip.h"
#include "core/extent_set.h"

namespace prostore {

// Client-oblivious co-operative caching (thesis 2.4.1). The disk notes what each client has read or
// written, and answers another client's read by borrowing that copy, if that promises to be quicker
// than the media. A copy counts only if it equals what was written. If it does not, or has been
// evicted, or is late, the read goes to the drive.
class CoopCache final : public App, private RoutingRole {
 public:
  explicit CoopCache(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;

  Roles roles() override { return {.routing = this}; }
  void on_toggle(bool enabled) override;
  Route route(Request& request) override;
  void on_arrival(const Request& request) override;
  void on_complete(const Request& request) override;

 private:
  enum Outcome { kRight, kWrong, kGone, kLate, kOpen };

  struct Lender {
    ExtentSet recent;  // When this grows too long, it replaces `earlier` and starts empty.
    ExtentSet earlier;
    RoundTrip round_trip;
    double success = 1;  // A moving average.
    std::int64_t passed_over = 0;
    bool behind = false;  // It has not yet answered a LEND whose deadline passed.

    bool may_hold(Extent extent) const {
      return recent.contains(extent) || earlier.contains(extent);
    }
    void forget(Extent extent);
  };
  struct Loan {
    Request* read;
    ShimId shim;
    Instant asked;
    Instant deadline;
    Outcome outcome = kOpen;
  };

  Duration time_at_drive(Extent extent) const;
  std::optional<ShimId> best_lender(const Request& read, Duration at_drive);
  bool is_right(const Loan& loan, std::span<const std::byte> copy);
  void on_signal(const SignalEvent& event);
  void settle(const Loan& loan);
  void settle_loans();

  AppContext context_;
  Duration wait_ = 2ms;
  std::map<ShimId, Lender> lenders_;
  std::map<SignalId, Loan> loans_;
  std::vector<std::byte> written_;
  Timer timer_;
  std::array<std::int64_t, kOpen> outcomes_{};
  Bytes borrowed_;
};

}  // namespace prostore
