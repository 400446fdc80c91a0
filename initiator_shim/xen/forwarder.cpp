#include "initiator_shim/xen/forwarder.h"

#include <utility>

#include "initiator_shim/xen/tally.h"

namespace prostore::xen {

Forwarder::Forwarder(Clock& clock, GuestLink& link, std::uint32_t last_id)
    : shared_{clock, link, last_id,
              [this] {
                advance();
                on_change_();
              }},
      grace_timer_(clock, [this] { advance(); }),
      round_timer_(clock, [this] { end_round({}); }) {}

void Forwarder::add(Vbd vbd, Extent extent) { guests_.try_emplace(vbd, shared_, vbd, extent); }

void Forwarder::remove(Vbd vbd) {
  if (const auto gone = guests_.extract(vbd)) {
    gone.mapped().give_up();
  }
}

void Forwarder::on_report(Vbd vbd, std::string_view text, Sectors written) {
  if (const auto found = guests_.find(vbd); found != guests_.end()) {
    found->second.on_report(text, written);
  }
}

Sectors Forwarder::dirty() const {
  Sectors total;
  for (const auto& [vbd, guest] : guests_) {
    total += guest.dirty();
  }
  return total;
}

std::vector<Extent> Forwarder::parts_of(Extent range) const {
  std::vector<Extent> parts;
  for (const auto& [vbd, guest] : guests_) {
    if (const Extent part = range.intersection(guest.extent()); !part.empty()) {
      parts.push_back(part);
    }
  }
  return parts;
}

void Forwarder::pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) {
  if (limit <= Sectors{}) {
    done({});
  } else if (range) {
    pull_range(*range, limit, max_writes, std::move(done));
  } else {
    end_round({});
    round_ = {limit, max_writes, shared_.clock.now() + kPatience, std::move(done)};
    round_timer_.start_at(round_->deadline);
    advance();
  }
}

// A DomU that seems clean is asked too, because its reports can lag.
void Forwarder::pull_range(Extent range, Sectors limit, int max_writes, Handled done) {
  const Tally tally(std::move(done));
  for (auto& [vbd, guest] : guests_) {
    if (const Extent part = range.intersection(guest.extent()); !part.empty()) {
      guest.pull(part.start, std::min(part.length, limit), max_writes, tally.branch());
    }
  }
  tally.close();
}

void Forwarder::hurry() {
  if (round_ && shared_.clock.now() + kGrace < round_->deadline) {
    round_->deadline = shared_.clock.now() + kGrace;
    round_timer_.start_at(round_->deadline);
  }
}

Guest* Forwarder::take_turn() {
  auto next = guests_.upper_bound(last_asked_);
  for (std::size_t seen = 0; seen < guests_.size(); ++seen, ++next) {
    next = next == guests_.end() ? guests_.begin() : next;
    if (next->second.dirty() > Sectors{} && !next->second.busy()) {
      last_asked_ = next->first;
      return &next->second;
    }
  }
  return nullptr;
}

// A late answer from an earlier round also ends the current round, since the disk did get data.
void Forwarder::advance() {
  while (round_ && !grace_timer_.running()) {
    Guest* guest = take_turn();
    if (guest == nullptr) {
      break;
    }
    if (guest->prompt()) {
      grace_timer_.start_after(kGrace);
    }
    guest->pull(std::nullopt, round_->limit, round_->max_writes, [this](Sectors work) {
      grace_timer_.cancel();
      if (work > Sectors{}) {
        end_round(work);
      }
    });
  }
  if (std::ranges::none_of(guests_, [](const auto& entry) { return entry.second.busy(); })) {
    end_round({});
  }
}

// After a PULL that wrote nothing, the target treats the shim as clean until its next report.
// `on_change_` prompts that report.
void Forwarder::end_round(Sectors done) {
  if (round_) {
    grace_timer_.cancel();
    round_timer_.cancel();
    std::exchange(round_, std::nullopt)->done(done);
    on_change_();
  }
}

}  // namespace prostore::xen
