#include "monitors/actuator.h"

#include <limits>

namespace prostore {

Actuator::Actuator(Clock& clock) : clock_(clock), expiry_(clock, [this] { expire_overdue(); }) {}

void Actuator::declare(Settings& settings) {
  settings.declare("signals.timeout", timeout_, {1ms, 1min},
                   "How long a signal may go unanswered before it is forgotten");
}

ShimId Actuator::connect(Shim shim) {
  const auto id = static_cast<ShimId>(++last_shim_);
  shims_.emplace(id, std::move(shim));
  return id;
}

void Actuator::disconnect(ShimId shim) {
  if (auto node = shims_.extract(shim)) {
    expire(node.mapped(), Instant::max());
  }
}

bool Actuator::pull_any(ShimId shim, Sectors length, int max_writes) {
  const auto found = shims_.find(shim);
  return found != shims_.end() &&
         send(found->second,
              {.kind = SignalKind::kPull, .length = length, .max_writes = max_writes});
}

bool Actuator::pull(ShimId shim, Extent extent) {
  return send_about(shim, SignalKind::kPull, extent);
}

bool Actuator::push(ShimId shim, Extent extent) {
  return send_about(shim, SignalKind::kPush, extent);
}

bool Actuator::send_about(ShimId id, SignalKind kind, Extent extent) {
  const auto found = shims_.find(id);
  if (found == shims_.end()) {
    return false;
  }
  Shim& shim = found->second;
  const Extent own = extent.intersection(shim.volume);
  return send(
      shim, {.kind = kind, .start = Lba{} + (own.start - shim.volume.start), .length = own.length});
}

bool Actuator::send(Shim& shim, Signal signal) {
  if (signal.length <= Sectors{} || shim.unanswered.size() >= kMaxUnanswered) {
    return false;
  }
  last_signal_ = last_signal_ % std::numeric_limits<std::uint32_t>::max() + 1;  // Never kNone.
  signal.id = static_cast<SignalId>(last_signal_);
  shim.unanswered.push_back({signal, clock_.now()});
  ++(signal.kind == SignalKind::kPush ? counters_.pushes : counters_.pulls);
  if (!expiry_.running()) {
    expiry_.start_after(timeout_);
  }
  shim.deliver(signal);
  publish({SignalEvent::Type::kSent, shim, signal, {}});
  return true;
}

void Actuator::on_report(ShimId shim, const Report& report) {
  const auto found = shims_.find(shim);
  if (found == shims_.end()) {
    return;
  }
  Shim& sender = found->second;
  sender.dirty = std::min(report.dirty, sender.volume.length);

  const auto open = std::ranges::find(
      sender.unanswered, report.id, [](const Shim::OpenSignal& entry) { return entry.signal.id; });
  if (open == sender.unanswered.end()) {
    sender.worth_pulling = report.invites_pull(false);
    if (sender.worth_pulling) {
      publish({SignalEvent::Type::kBecameDirty, sender, {}, {}});
    }
    return;
  }
  const Signal signal = open->signal;
  const Sectors done = std::min({report.done, signal.length, sender.volume.length});
  sender.unanswered.erase(open);
  sender.worth_pulling = report.invites_pull(!signal.start);
  ++counters_.answered;
  (signal.kind == SignalKind::kPush ? counters_.pushed : counters_.pulled) += to_bytes(done);
  publish({SignalEvent::Type::kAnswered, sender, signal, done});
}

bool Actuator::awaits_answer_from(ClientId client) const {
  return std::ranges::any_of(shims_, [client](const auto& entry) {
    return entry.second.client == client && !entry.second.unanswered.empty();
  });
}

void Actuator::expire(Shim& shim, Instant sent_by) {
  while (!shim.unanswered.empty() && shim.unanswered.front().sent <= sent_by) {
    const Signal signal = shim.unanswered.front().signal;
    shim.unanswered.erase(shim.unanswered.begin());
    shim.worth_pulling = false;
    ++counters_.expired;
    publish({SignalEvent::Type::kExpired, shim, signal, {}});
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
