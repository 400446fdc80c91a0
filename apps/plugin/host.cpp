#include "apps/plugin/host.h"

#include <fmt/format.h>

#include <stdexcept>

namespace prostore {
namespace {

constexpr int kMostWritesInAPull = 256;
// The first limit lets time advance under a timer that restarts itself. The second prevents
// overflow.
constexpr Duration kShortestDelay = 1us;
constexpr Duration kLongestDelay = 10 * kYear;

plugin::Bytes to_public(Bytes size) { return {size.count()}; }

plugin::Extent to_public(Extent extent) {
  return {to_public(extent.start.offset()), to_public(extent.bytes())};
}

plugin::Request::Op to_public(Op op) {
  switch (op) {
    case Op::kRead:
      return plugin::Request::Op::kRead;
    case Op::kWrite:
      return plugin::Request::Op::kWrite;
    case Op::kFlush:
      return plugin::Request::Op::kFlush;
    case Op::kDiscard:
      break;
  }
  return plugin::Request::Op::kDiscard;
}

Extent sectors_of(plugin::Extent extent) {
  const Bytes start = std::clamp(Bytes{extent.offset.count}, Bytes{} - kLargestSize, kLargestSize);
  const Bytes end = start + std::clamp(Bytes{extent.size.count}, Bytes{}, kLargestSize);
  const Bytes first = std::max(start, Bytes{});
  return end > first ? Extent::covering(first, end - first) : Extent{};
}

}  // namespace

plugin::Request to_public(const Request& request) {
  return {.op = to_public(request.op),
          .extent = to_public(request.extent),
          .client = static_cast<plugin::ClientId>(request.client),
          .arrival = request.arrival.time_since_epoch(),
          .for_signal = request.cause == Cause::kSignal,
          .buffer_hit = request.buffer_hit};
}

plugin::IdlePeriod to_public(const IdlePeriod& idle) {
  plugin::IdlePeriod period{idle.elapsed, idle.forecast.remaining, idle.forecast.budget};
  if (idle.owner) {
    period.owner = {static_cast<plugin::ClientId>(idle.owner->client), idle.owner->lun};
  }
  return period;
}

plugin::DiskState PluginHost::disk() const {
  const DiskState& state = context_.disk.state();
  const DiskStateMonitor& drive = context_.disk;
  const AccessCost cost = drive.typical_cost();
  plugin::DiskState disk{.busy = state.seeking_or_transferring,
                         .busy_time = context_.disk.busy_time(),
                         .outstanding = context_.gauges.queue_length(),
                         .positioning = cost.positioning,
                         .per_mebibyte = cost.per_mebibyte};
  if (!drive.track_at(Lba{}).empty()) {
    disk.mechanics = {state.cylinder, state.cached_writes, state.in_standby};
  }
  return disk;
}

std::vector<plugin::Shim> PluginHost::shims() const {
  std::vector<plugin::Shim> all;
  for (const auto& [id, shim] : context_.actuator.shims()) {
    all.push_back({.id = static_cast<plugin::ShimId>(id),
                   .client = static_cast<plugin::ClientId>(shim.client),
                   .lun = shim.lun,
                   .volume = to_public(shim.volume),
                   .dirty = to_public(to_bytes(shim.dirty)),
                   .worth_pulling = shim.worth_pulling,
                   .unanswered = int(shim.unanswered.size())});
  }
  return all;
}

std::optional<plugin::Extent> PluginHost::track_at(plugin::ShimId shim,
                                                   plugin::Bytes offset) const {
  const Shim* found = find(shim);
  const Lba lba = Lba::at(Bytes{offset.count});
  if (found == nullptr || offset.count < 0 || !found->volume.contains(lba)) {
    return std::nullopt;
  }
  const Extent track = context_.disk.track_at(lba);
  return track.empty() ? std::nullopt : std::optional(to_public(track));
}

bool PluginHost::pull_any(plugin::ShimId shim, plugin::Bytes size, int max_writes) {
  const Shim* found = find(shim);
  return found != nullptr &&
         follow(context_.actuator.pull_any(
             found->id, std::min(sectors_of({{}, size}).length, found->volume.length),
             std::clamp(max_writes, 0, kMostWritesInAPull)));
}

bool PluginHost::pull(plugin::ShimId shim, plugin::Extent extent) {
  return follow(context_.actuator.pull(static_cast<ShimId>(shim), sectors_of(extent)));
}

bool PluginHost::push(plugin::ShimId shim, plugin::Extent extent) {
  return follow(context_.actuator.push(static_cast<ShimId>(shim), sectors_of(extent)));
}

void PluginHost::start_timer(int timer, Duration delay) {
  timer_numbered(timer).start_after(std::clamp(delay, kShortestDelay, kLongestDelay));
}

void PluginHost::cancel_timer(int timer) { timer_numbered(timer).cancel(); }

std::optional<plugin::SignalEnd> PluginHost::take_end(const SignalEvent& event) {
  const Signal& signal = event.signal;
  if (!event.ends_signal() || open_signals_.erase(signal.id) == 0) {
    return std::nullopt;
  }
  using Kind = plugin::SignalEnd::Kind;
  plugin::SignalEnd end{.kind = signal.kind == SignalKind::kPush ? Kind::kPush : Kind::kPull,
                        .shim = static_cast<plugin::ShimId>(event.shim.id),
                        .asked = to_public(to_bytes(signal.length)),
                        .done = to_public(to_bytes(event.done)),
                        .answered = event.type == SignalEvent::Type::kAnswered};
  if (signal.start) {
    end.offset = to_public(event.shim.on_disk({*signal.start, signal.length})).offset;
  }
  return end;
}

// The timers are kept, since one of them may be the caller.
void PluginHost::reset() {
  for (auto& [number, timer] : timers_) {
    timer.cancel();
  }
  open_signals_.clear();
}

const Shim* PluginHost::find(plugin::ShimId shim) const {
  const auto found = context_.actuator.shims().find(static_cast<ShimId>(shim));
  return found == context_.actuator.shims().end() ? nullptr : &found->second;
}

bool PluginHost::follow(std::optional<SignalId> signal) {
  if (signal) {
    open_signals_.insert(*signal);
  }
  return signal.has_value();
}

Timer& PluginHost::timer_numbered(int number) {
  if (number < 0 || number >= kTimers) {
    throw std::out_of_range(
        fmt::format("there is no timer {}; use one from 0 to {}", number, kTimers - 1));
  }
  return timers_.try_emplace(number, context_.clock, [this, number] { on_timer_(number); })
      .first->second;
}

}  // namespace prostore
