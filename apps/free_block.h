#pragma once

#include <map>
#include <set>

#include "apps/app.h"
#include "apps/round_trip.h"

namespace prostore {

// Free-block scheduling (thesis 2.4.1). A busy disk asks its clients where their dirty blocks are.
// When a command's rotational delay leaves time to visit one that the head reaches no sooner than a
// round trip from now, the head sets out and the block is pulled. If it comes too late, nothing is
// lost: it waits in the drive for another gap.
//
// Where the way of the head or the places of the blocks are not known, or the client is slow, a few
// are pulled blindly and all wait like that.
class FreeBlock final : public App, private RoutingRole, private GapRole {
 public:
  explicit FreeBlock(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;

  Roles roles() override { return {.routing = this, .gaps = this}; }
  bool opens_gaps() const override { return true; }
  void on_gap(Gap& gap) override;
  Route route(Request& request) override;
  void on_complete(const Request& request) override;

 private:
  struct Client {
    std::vector<Extent> dirty;      // Oldest first.
    std::optional<Instant> listed;  // When the last LIST was sent.
    bool listing = false;
    std::set<SignalId> pulls;  // Unanswered.
    RoundTrip round_trip;
  };

  void list_or_pull_blindly(const Shim& shim);
  bool book_for(const Shim& shim, Client& client, Gap& gap);
  void on_signal(const SignalEvent& event);

  const Clock& clock_;
  Actuator& actuator_;
  const DiskStateMonitor& disk_;
  const DelayBudget& delays_;
  Bytes piece_ = 32_KiB;
  Duration refresh_ = 50ms;
  Duration patience_ = 1s;
  int blind_pulls_ = 16;
  std::map<ShimId, Client> clients_;
  ShimId last_served_{};
  Instant next_blind_;
  std::int64_t gaps_ = 0;
  std::int64_t aimed_ = 0;
  std::int64_t blind_ = 0;
};

}  // namespace prostore
