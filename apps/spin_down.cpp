#include "apps/spin_down.h"

#include <utility>

#include "core/pages.h"

namespace prostore {
namespace {

// The pulls of a round have to end well within the timeout of a signal.
constexpr Duration kRound = 500ms;
constexpr int kMostWritesOfAPull = 64;
constexpr Bytes kLargestPull = 16_MiB;
// Each dirty page may need a seek, but very many are likely to lie together.
constexpr std::int64_t kMostSeeksOfAShim = 1000;
constexpr int kMostDoublings = 4;
constexpr Duration kQuiet = 500ms;
constexpr Duration kWhileBusy = 100ms;

}  // namespace

SpinDown::SpinDown(const AppContext& context)
    : context_(context), timer_(context.clock, [this] { review(); }) {
  context.actuator.add_listener([this](const SignalEvent& event) { on_signal(event); });
}

void SpinDown::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "timeout", timeout_, {100ms, 24h},
                   "Time without demand after which the disk pulls dirty data and stops");
  settings.declare(prefix + "margin", margin_, {0s, 1h},
                   "How long before it expires dirty data is to be on the media");
}

App::Counters SpinDown::counters() const {
  return {{"sleeps", sleeps_}, {"wakes", wakes_}, {"pulls", pulls_}};
}

void SpinDown::on_toggle(bool enabled) {
  if (std::exchange(enabled_, enabled) != enabled) {
    last_demand_ = context_.clock.now();
    gathered_ = false;
    asleep_since_.reset();
    left_to_pull_.reset();
  }
  if (enabled) {
    on_state(context_.disk.state());
    timer_.start_after(0s);
  } else {
    timer_.cancel();
  }
}

// The timer is left alone, since `review` works out the new time to stop when it fires.
void SpinDown::note_demand(const Request& request) {
  if (request.cause == Cause::kDemand) {
    gathered_ = false;
    last_demand_ = context_.clock.now();
  }
}

void SpinDown::on_state(const DiskState& state) {
  if (state.in_standby == asleep_since_.has_value()) {
    return;
  }
  const Instant now = context_.clock.now();
  if (state.in_standby) {
    asleep_since_ = now;
  } else {
    const PowerFacts power = power_facts();
    const Duration slept = now - *std::exchange(asleep_since_, std::nullopt);
    short_sleeps_ = slept < power.break_even ? std::min(short_sleeps_ + 1, kMostDoublings) : 0;
    at_speed_ = now + power.spin_up_time;
  }
  timer_.start_after(0s);
}

void SpinDown::on_signal(const SignalEvent& event) {
  if (left_to_pull_ && event.ends_signal() && event.signal.pulls_any()) {
    Sectors& owed = (*left_to_pull_)[event.shim.id];
    owed = event.done == Sectors{} ? Sectors{} : owed - event.done;
  }
  if (enabled_ && event.type != SignalEvent::Type::kSent) {
    timer_.start_after(0s);
  }
}

// Gives when to pull and stop. That is before the drive's own timeout, which would stop it while
// clients still have dirty data.
Instant SpinDown::stop_time() const {
  const Duration of_drive = power_facts().standby_after;
  const Duration own = timeout_ * (1 << short_sleeps_);
  const Instant quiet_since = short_sleeps_ > 0 ? std::max(last_demand_, at_speed_) : last_demand_;
  return quiet_since + (of_drive > 0s ? std::min(own, scaled(of_drive, 0.9)) : own);
}

// Gives when pulling must start for the oldest dirty data to be written in time. It allows for
// writing all dirty data, since the oldest shares the head with the rest.
std::optional<Instant> SpinDown::pull_deadline() const {
  std::optional<Instant> earliest;
  std::int64_t seeks = 0;
  for (const auto& [id, shim] : context_.actuator.shims()) {
    if (shim.worth_pulling && shim.expires) {
      earliest = std::min(*shim.expires, earliest.value_or(Instant::max()));
      seeks += std::min(shim.dirty.round_up(kPageSectors) / kPageSectors, kMostSeeksOfAShim);
    }
  }
  if (!earliest) {
    return std::nullopt;
  }
  return *earliest - context_.disk.typical_cost().positioning * seeks - margin_;
}

void SpinDown::review() {
  if (asleep_since_) {
    review_asleep();
    return;
  }
  const Instant now = context_.clock.now();
  const Instant pull_time = left_to_pull_ ? now
                                          : std::min(gathered_ ? Instant::max() : stop_time(),
                                                     pull_deadline().value_or(Instant::max()));
  // A disk that is in demand leaves write-back to its clients.
  const Instant earliest = std::max(at_speed_, std::min(last_demand_ + kQuiet, stop_time()));
  if (const Instant next = std::max(pull_time, earliest); next > now) {
    left_to_pull_.reset();
    if (gathered_ && !try_to_stop()) {
      timer_.start_after(kWhileBusy);
    } else if (!asleep_since_) {
      timer_.start_at(std::min(next, now + timeout_));
    }
  } else if (!pull_dirty_data()) {
    gathered_ = now >= stop_time();
    timer_.start_after(kWhileBusy);
  }
}

// Stops the disk unless other work, such as verifying what was pulled, is going on. Gives false if
// so.
bool SpinDown::try_to_stop() {
  const DiskState& state = context_.disk.state();
  const bool signalling = std::ranges::any_of(
      context_.actuator.shims(), [](const auto& shim) { return !shim.second.unanswered.empty(); });
  if (signalling || context_.gauges.queue_length() > 0 || state.seeking_or_transferring ||
      state.pending_writes() > 0) {
    return false;
  }
  if (context_.power != nullptr) {
    context_.power->stop();
  }
  sleeps_ += asleep_since_ ? 1 : 0;
  return true;
}

void SpinDown::review_asleep() {
  gathered_ = false;
  left_to_pull_.reset();
  if (const std::optional<Instant> deadline = pull_deadline()) {
    const Instant wake = *deadline - power_facts().spin_up_time;
    if (wake > context_.clock.now()) {
      timer_.start_at(wake);
    } else {
      ++wakes_;
      context_.power->start();
    }
  }
}

// Pulls the data that was dirty at the first call, and gives true while some remains. Data that is
// dirtied later is not counted, so it cannot keep the disk awake.
bool SpinDown::pull_dirty_data() {
  const auto& shims = context_.actuator.shims();
  if (!left_to_pull_) {
    left_to_pull_.emplace();
    for (const auto& [id, shim] : shims) {
      (*left_to_pull_)[id] = shim.dirty;
    }
  }
  std::erase_if(*left_to_pull_, [&shims](const auto& entry) {
    const auto shim = shims.find(entry.first);
    return entry.second <= Sectors{} || shim == shims.end() || !shim->second.worth_pulling;
  });
  if (left_to_pull_->empty()) {
    left_to_pull_.reset();
    return false;
  }
  const AccessCost cost = context_.disk.typical_cost();
  const Duration share = kRound / std::ssize(*left_to_pull_);
  for (const auto& [id, owed] : *left_to_pull_) {
    if (shims.at(id).unanswered.empty() &&
        context_.actuator.pull_any(id, to_sectors(cost.transfer_in(share, kLargestPull)),
                                   cost.accesses_in(share, kMostWritesOfAPull))) {
      ++pulls_;
    }
  }
  return true;
}

AppType spin_down_app() { return {"spin-down", Need::kPower, make_app<SpinDown>}; }

}  // namespace prostore
