#pragma once

#include <map>

#include "initiator_shim/xen/guest.h"

namespace prostore::xen {

// Presents the page caches of the DomUs on one LUN as one cache, which handles only PULLs (thesis
// 5.4).
//
// A PULL of a range goes to the DomUs whose disks overlap it. A PULL without a range starts a
// round: the dirty DomUs are asked in turn (5.5.1) until one has written something. The next DomU
// is asked when the previous one answers that it wrote nothing, or after kGrace. It is asked at
// once if the previous one was not prompt on its last turn.
class Forwarder final : public ClientCache {
 public:
  // Signals are numbered from after `last_id`, which should differ from one run to the next.
  Forwarder(Clock& clock, GuestLink& link, std::uint32_t last_id);

  // Starts to forward to a virtual disk, which occupies `extent` of the LUN.
  void add(Vbd vbd, Extent extent);
  // Forgets a virtual disk. Its pending PULLs end with zero sectors.
  void remove(Vbd vbd);
  // Passes a report to Guest::on_report. Ignores an unknown virtual disk.
  void on_report(Vbd vbd, std::string_view text, Sectors written);

  // Each virtual disk's part of `range`.
  std::vector<Extent> parts_of(Extent range) const;
  // Makes the current round, if there is one, end within kGrace from now.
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
