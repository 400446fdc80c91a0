#pragma once

#include <map>

#include "initiator_shim/xen/guest.h"

namespace prostore::xen {

// The page caches of the DomUs on one LUN, as one cache that only PULLs reach (thesis 5.4).
//
// A PULL of a range goes to its owners. A PULL of any sectors goes to the dirty DomUs in turn
// (5.5.1), and ends when one of them has written something. The next is asked as soon as the last
// has come up empty, or has had kGrace, or at once if that one was not prompt the time before.
class Forwarder final : public ClientCache {
 public:
  // Signals are numbered from after `last_id`, which should differ from one run to the next.
  Forwarder(Clock& clock, GuestLink& link, std::uint32_t last_id);

  void add(Vbd vbd, Extent extent);
  void remove(Vbd vbd);
  // As for Guest.
  void on_report(Vbd vbd, std::string_view text, Sectors written);

  // Each virtual disk's part of `range`.
  std::vector<Extent> parts_of(Extent range) const;
  // Lets the PULL of any sectors that is under way last for at most another kGrace.
  void hurry();

  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override;
  void prefetch(Extent /*extent*/, Stamp /*stamp*/, Handled done) override { done({}); }
  void drop(Extent /*extent*/) override {}
  void on_prices(const Prices& /*prices*/) override {}
  ShimTraits traits() const override { return {.untagged = true}; }
  Sectors dirty() const override;
  void on_change(std::function<void()> listener) override { on_change_ = std::move(listener); }

 private:
  struct Round {
    Sectors limit;
    int max_writes = 0;
    Instant deadline;
    Handled done;
  };

  void pull_range(Extent range, Sectors limit, int max_writes, Handled done);
  Guest* take_turn();
  void advance();
  void end_round(Sectors done);

  Guest::Shared shared_;
  std::map<Vbd, Guest> guests_;
  Vbd last_asked_;
  std::optional<Round> round_;
  Timer grace_timer_;
  Timer round_timer_;
  std::function<void()> on_change_ = [] {};
};

}  // namespace prostore::xen
