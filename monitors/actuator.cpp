#include "monitors/actuator.h"

#include <limits>

#include "core/pages.h"

namespace prostore {
namespace {

bool is_outbound(SignalKind kind) { return kind == SignalKind::kPush || kind == SignalKind::kKeep; }

// Whether a shim that cannot mark its I/O may have made this request for the signal.
bool could_serve(const Request& request, const Signal& signal, const Shim& shim) {
  const Extent own = shim.own(request.extent);
  const bool in_range = !signal.start || !own.intersection({*signal.start, signal.length}).empty();
  return !own.empty() && in_range &&
         ((request.op == Op::kRead && signal.kind == SignalKind::kPush) ||
          (request.op == Op::kWrite && signal.kind == SignalKind::kPull));
}

}  // namespace

Actuator::Actuator(Clock& clock) : clock_(clock), expiry_(clock, [this] { expire_overdue(); }) {}

void Actuator::declare(Settings& settings) {
  settings.declare("signals.timeout", timeout_, {1ms, 1min},
                   "How long a signal may go unanswered before it is forgotten");
}

ShimId Actuator::connect(Shim shim) {
  const auto id = static_cast<ShimId>(++last_shim_);
  shim.id = id;
  shims_.emplace(id, std::move(shim));
  return id;
}

void Actuator::disconnect(ShimId shim) {
  if (auto node = shims_.extract(shim)) {
    expire(node.mapped(), Instant::max());
  }
}

Shim* Actuator::find(ShimId shim) {
  const auto found = shims_.find(shim);
  return found == shims_.end() ? nullptr : &found->second;
}

std::optional<SignalId> Actuator::pull_any(ShimId shim, Sectors length, int max_writes) {
  return send(find(shim), {.kind = SignalKind::kPull, .length = length, .max_writes = max_writes});
}

std::optional<SignalId> Actuator::pull_in_order(ShimId shim, Sectors length, int max_writes) {
  return send(
      find(shim),
      {.kind = SignalKind::kPull, .length = length, .max_writes = max_writes, .in_order = true});
}

std::optional<SignalId> Actuator::pull(ShimId shim, Extent extent) {
  Shim* to = find(shim);
  const Extent own = to == nullptr ? Extent{} : to->own(extent);
  return send(to, {.kind = SignalKind::kPull, .start = own.start, .length = own.length});
}

// A shim may round a push out to whole pages.
std::optional<SignalId> Actuator::push(ShimId shim, Extent extent) {
  Shim* to = find(shim);
  const Extent own = to == nullptr ? Extent{} : to->own(extent);
  const auto stamp = static_cast<Stamp>(++last_stamp_);
  const std::optional<SignalId> id = send(
      to, {.kind = SignalKind::kPush, .start = own.start, .length = own.length, .stamp = stamp});
  if (id) {
    to->pushes.on_push(pages_around(own), stamp);
  }
  return id;
}

std::optional<SignalId> Actuator::keep(ShimId shim, int slot, Copy copy) {
  const Sectors length = to_sectors(size_of(*copy));
  return send(find(shim), {.kind = SignalKind::kKeep, .length = length, .slot = slot},
              std::move(copy));
}

std::optional<SignalId> Actuator::recall(ShimId shim, int slot, Sectors length) {
  return send(find(shim), {.kind = SignalKind::kReturn, .length = length, .slot = slot});
}

std::optional<SignalId> Actuator::borrow(ShimId shim, Extent extent) {
  Shim* from = find(shim);
  const Extent own = from == nullptr || !from->traits.lends ? Extent{} : from->own(extent);
  return send(
      from,
      {.kind = SignalKind::kLend, .start = own.start, .length = own.length, .slot = ++last_loan_});
}

std::optional<SignalId> Actuator::list(ShimId shim) {
  Shim* to = find(shim);
  if (to == nullptr || !to->traits.lists_dirty) {
    return std::nullopt;
  }
  return send(to, {.kind = SignalKind::kList, .length = to->volume.length});
}

void Actuator::advertise(const Prices& prices) {
  for (const auto& [id, shim] : shims_) {
    ++counters_.prices;
    shim.deliver({.id = next_id(), .kind = SignalKind::kPrice, .prices = prices});
  }
}

SignalId Actuator::next_id() {
  last_signal_ = last_signal_ % std::numeric_limits<std::uint32_t>::max() + 1;  // Never kNone.
  return static_cast<SignalId>(last_signal_);
}

std::optional<SignalId> Actuator::send(Shim* shim, Signal signal, Copy copy) {
  if (shim == nullptr || signal.length <= Sectors{} || shim->unanswered.size() >= kMaxUnanswered) {
    return std::nullopt;
  }
  signal.id = next_id();
  shim->unanswered.push_back({signal, clock_.now(), std::move(copy)});
  ++(signal.kind == SignalKind::kList ? counters_.lists
     : is_outbound(signal.kind)       ? counters_.pushes
                                      : counters_.pulls);
  if (!expiry_.running()) {
    expiry_.start_after(timeout_);
  }
  deliver(*shim, signal);
  return signal.id;
}

void Actuator::deliver(const Shim& shim, const Signal& signal) {
  shim.deliver(signal);
  publish({SignalEvent::Type::kSent, shim, signal});
}

void Actuator::on_write(ClientId writer, Extent extent) {
  for (auto& [id, shim] : shims_) {
    const Extent stale = shim.pushes.on_write(shim.own(extent));
    if (!stale.empty() && shim.traits.wants_drops && shim.client != writer) {
      ++counters_.drops;
      deliver(shim, {next_id(), SignalKind::kDrop, stale.start, stale.length});
    }
  }
}

bool Actuator::check(ShimId shim, std::span<const PushedExtent> extents) {
  Shim* asker = find(shim);
  ++counters_.checks;
  if (asker == nullptr || !std::ranges::all_of(extents, [asker](PushedExtent pushed) {
        return asker->pushes.is_current(pushed);
      })) {
    ++counters_.failed_checks;
    return false;
  }
  // For a shim below the kernel's cache, a check means that the kernel took the push, not that a
  // read hit it.
  asker->push_hits += asker->traits.checks_pushes ? 1 : 0;
  return true;
}

bool Actuator::fetch_copy(ShimId shim, int slot, std::span<std::byte> data) {
  const Shim* holder = find(shim);
  if (holder == nullptr) {
    return false;
  }
  const auto open = std::ranges::find_if(holder->unanswered, [&](const Shim::OpenSignal& each) {
    return each.copy && each.signal.slot == slot && each.copy->size() == data.size();
  });
  if (open != holder->unanswered.end()) {
    copy_bytes(*open->copy, data);
  }
  return open != holder->unanswered.end();
}

bool Actuator::return_copy(ShimId shim, int slot, std::span<const std::byte> data) {
  const Shim* holder = find(shim);
  const Sectors length = to_sectors(size_of(data));
  if (holder == nullptr || size_of(data) > kSlotSize || to_bytes(length) != size_of(data)) {
    return false;
  }
  publish({SignalEvent::Type::kReturned,
           *holder,
           {.kind = SignalKind::kReturn, .length = length, .slot = slot},
           length,
           std::make_shared<std::vector<std::byte>>(data.begin(), data.end())});
  return true;
}

bool Actuator::lend_copy(ShimId shim, int loan, std::span<const std::byte> data) {
  const Shim* lender = find(shim);
  if (lender == nullptr) {
    return false;
  }
  const auto open = std::ranges::find_if(lender->unanswered, [&](const Shim::OpenSignal& each) {
    return each.signal.kind == SignalKind::kLend && each.signal.slot == loan &&
           to_bytes(each.signal.length) == size_of(data);
  });
  if (open != lender->unanswered.end()) {
    publish({SignalEvent::Type::kLent, *lender, open->signal, open->signal.length,
             std::make_shared<std::vector<std::byte>>(data.begin(), data.end())});
  }
  return open != lender->unanswered.end();
}

void Actuator::on_report(ShimId shim, const Report& report) {
  Shim* found = find(shim);
  if (found == nullptr) {
    return;
  }
  Shim& sender = *found;
  sender.traits = report.traits;
  sender.silent = false;
  sender.dirty_since = sender.dirty == Sectors{} ? clock_.now() : sender.dirty_since;
  sender.filling = report.filling;
  sender.dirty = std::min(report.dirty, sender.volume.length);
  sender.expires =
      report.expires_in ? std::optional(clock_.now() + *report.expires_in) : std::nullopt;

  const auto open = std::ranges::find(
      sender.unanswered, report.id, [](const Shim::OpenSignal& entry) { return entry.signal.id; });
  if (open == sender.unanswered.end()) {
    sender.worth_pulling = report.invites_pull(false);
    if (sender.worth_pulling) {
      publish({SignalEvent::Type::kBecameDirty, sender});
    }
    return;
  }
  const Signal signal = open->signal;
  const Sectors done = std::min({report.done, signal.length, sender.volume.length});
  sender.unanswered.erase(open);
  sender.worth_pulling = report.invites_pull(signal.pulls_any());
  ++counters_.answered;
  (is_outbound(signal.kind) ? counters_.pushed : counters_.pulled) += to_bytes(done);
  publish({SignalEvent::Type::kAnswered, sender, signal, done, nullptr, report.dirty_runs});
}

bool Actuator::awaits_answer_from(ClientId client) const {
  return std::ranges::any_of(shims_, [client](const auto& entry) {
    return entry.second.client == client && !entry.second.unanswered.empty();
  });
}

Cause Actuator::cause_of(const Request& request) const {
  if (request.cause != Cause::kDemand) {
    return request.cause == Cause::kBackground || awaits_answer_from(request.client)
               ? request.cause
               : Cause::kDemand;
  }
  for (const auto& [id, shim] : shims_) {
    if (shim.traits.untagged && shim.client == request.client) {
      for (const Shim::OpenSignal& open : shim.unanswered) {
        if (could_serve(request, open.signal, shim)) {
          return Cause::kSignal;
        }
      }
    }
  }
  return Cause::kDemand;
}

void Actuator::expire(Shim& shim, Instant sent_by) {
  while (!shim.unanswered.empty() && shim.unanswered.front().sent <= sent_by) {
    const Signal signal = shim.unanswered.front().signal;
    shim.unanswered.erase(shim.unanswered.begin());
    shim.worth_pulling = false;
    shim.silent = true;
    ++counters_.expired;
    publish({SignalEvent::Type::kExpired, shim, signal});
  }
}

void Actuator::expire_overdue() {
  Instant oldest = Instant::max();
  for (auto& [id, shim] : shims_) {
    expire(shim, clock_.now() - timeout_);
    if (!shim.unanswered.empty()) {
      oldest = std::min(oldest, shim.unanswered.front().sent);
    }
  }
  if (oldest != Instant::max()) {
    expiry_.start_at(oldest + timeout_);
  }
}

void Actuator::publish(const SignalEvent& event) const {
  for (const Listener& listener : listeners_) {
    listener(event);
  }
}

}  // namespace prostore
