#include "apps/flush/flush.h"

namespace prostore {
namespace {

constexpr int kMostWrites = 256;
constexpr Duration kReviewInterval = 50ms;

// Ripe data may use the delay budget down to this balance. Behind a write cache, it does so only if
// it needs no more than a few accesses.
constexpr double kAmpleBalance = 0.5;
constexpr int kFewAccesses = 4;

// A pull may take longer than the mean, so it is planned to fill only this much of the time.
constexpr double kUsableShare = 0.7;
// Clients that usually wait for this many accesses are no worse off behind a write-back.
constexpr int kAccessesInALongWait = 16;
// Clients that usually wait for no more than this many gain the most.
constexpr int kAccessesInAShortWait = 2;
// A disk has no pauses if none has been long enough for a write within this time.
constexpr Duration kWithoutPauses = 2s;
// A client's own write-back is sorted and deep, and gets through about this many writes in the time
// of one random access. Each pulled write saves the other clients that much.
constexpr int kSortedWritesInAnAccess = 4;

// A pull into a write cache leaves most of the drive's queue and bus to others.
constexpr int kMostCachedWrites = 8;
constexpr Bytes kLargestCachedPull = 2_MiB;
// A write cache absorbs a write-back unnoticed up to this fill, and up to this much on the bus.
constexpr double kAbsorbingFill = 0.8;
constexpr Bytes kLargestAbsorbed = 32_MiB;

}  // namespace

OpportunisticFlush::OpportunisticFlush(const AppContext& context)
    : clock_(context.clock),
      disk_(context.disk),
      actuator_(context.actuator),
      delays_(context.delays),
      detector_(context.detector),
      schedule_(context),
      review_timer_(context.clock, [this] { review(); }) {
  actuator_.add_listener([this](const SignalEvent& event) { on_signal_event(event); });
}

void OpportunisticFlush::declare(Settings& settings, const std::string& prefix) {
  settings.declare(
      prefix + "predict", predict_,
      "Time and size each pull by its cost; if off, pull the most whenever the disk is idle");
  settings.declare(prefix + "pull-size", pull_size_, {4_KiB, 1_GiB},
                   "Most data that one pull asks for");
  settings.declare(prefix + "pull-writes", pull_writes_, {0, kMostWrites},
                   "Most separate writes that one pull asks for; 0 leaves it to the client");
  schedule_.declare(settings, prefix);
}

void OpportunisticFlush::on_toggle(bool enabled) {
  enabled_ = enabled;
  review_timer_.start_after(0s);
}

void OpportunisticFlush::on_signal_event(const SignalEvent& event) {
  const auto entry = schedule_.clients().find(event.shim.id);
  if (entry != schedule_.clients().end() && event.ends_signal() &&
      entry->second.pull == event.signal.id) {
    Schedule::Client& client = entry->second;
    client.pull.reset();
    const AccessCost cost = disk_.typical_cost();
    const int writes = client.backlog.on_answer();
    if (cost.cache_entries == 0) {
      delays_.earn(cost.positioning * writes / kSortedWritesInAnAccess +
                   cost.transfer_time(to_bytes(event.done)));
    }
    finish_timing();
    review_timer_.start_after(0s);
  } else if (enabled_ && event.shim.worth_pulling && !review_timer_.running()) {
    review_timer_.start_after(0s);
  }
}

void OpportunisticFlush::on_arrival(const Request& request) {
  if (request.cause == Cause::kDemand) {
    timed_.reset();
    head_is_there_ = false;
  }
}

void OpportunisticFlush::on_state(const DiskState& /*state*/) { finish_timing(); }

void OpportunisticFlush::finish_timing() {
  const auto entry = timed_ ? schedule_.clients().find(timed_->shim) : schedule_.clients().end();
  if (entry != schedule_.clients().end() && !entry->second.pull &&
      disk_.state().pending_writes() == 0) {
    entry->second.backlog.on_written(disk_.typical_cost(), clock_.now() - timed_->start);
    timed_.reset();
  }
}

void OpportunisticFlush::on_complete(const Request& request) {
  if (request.cause != Cause::kSignal || request.op != Op::kWrite) {
    return;
  }
  for (auto& [id, client] : schedule_.clients()) {
    const Shim* shim = client.pull ? &actuator_.shims().at(id) : nullptr;
    if (shim != nullptr && shim->client == request.client &&
        shim->volume.contains(request.extent.start)) {
      client.backlog.on_write(request.extent, clock_.now());
    }
  }
}

// Runs at intervals while any shim is dirty, and makes the pulls that wait for no idle time.
void OpportunisticFlush::review() {
  if (!enabled_ || !predict_ || std::ranges::none_of(actuator_.shims(), [](const auto& entry) {
        return entry.second.worth_pulling;
      })) {
    return;
  }
  review_timer_.start_after(kReviewInterval);
  schedule_.rate();
  const bool waiting = std::ranges::any_of(schedule_.clients(), [this](const auto& entry) {
    return entry.second.pull && !actuator_.shims().at(entry.first).silent;
  });
  const Shim* shim = waiting ? nullptr : shim_to_force();
  if (shim == nullptr || !may_force(*shim)) {
    detector_.offer_soon();
    return;
  }
  ++forced_;
  timed_.reset();
  if (disk_.typical_cost().cache_entries > 0) {
    pull(*shim, kLargestCachedPull, kMostCachedWrites);
  } else {
    pull_for(*shim, longest_stall());
  }
}

bool OpportunisticFlush::has_no_pauses() const {
  return clock_.now() - last_usable_pause_ > kWithoutPauses;
}

// On a disk without pauses the budget allows only a slow pace, so pulls must begin long before the
// data is overdue. That is worth it only to clients whose requests are otherwise quick.
const Shim* OpportunisticFlush::shim_to_force() {
  const AccessCost cost = disk_.typical_cost();
  if (const Shim* overdue = schedule_.next(Urgency::kOverdue);
      overdue != nullptr || cost.cache_entries > 0 || !has_no_pauses() ||
      delays_.longest_mean_latency() > cost.positioning * kAccessesInAShortWait) {
    return overdue;
  }
  const Shim* shim = schedule_.next(Urgency::kRipe);
  if (shim == nullptr) {
    return nullptr;
  }
  // Long runs cost the same whenever they are written.
  const Backlog& backlog = schedule_.backlog_of(*shim);
  const bool is_scattered = scaled(cost.positioning / 2, backlog.writes_in(shim->dirty)) >
                            cost.transfer_time(to_bytes(shim->dirty));
  return is_scattered && backlog.age(clock_.now()) >= schedule_.longest_wait() ? shim : nullptr;
}

// Where a pull would gain nothing, the client is left to write back by itself. That is so if
// clients wait as long anyway as they would for a write-back, if the write cache will absorb it, or
// if pulls have lately failed to prevent it.
bool OpportunisticFlush::may_force(const Shim& shim) {
  const AccessCost cost = disk_.typical_cost();
  if (disk_.state().in_standby || detector_.is_held_back() ||
      delays_.longest_mean_latency() > cost.positioning * kAccessesInALongWait) {
    return false;
  }
  if (cost.cache_entries == 0) {
    const bool in_vain = has_no_pauses() && schedule_.backlog_of(shim).outran_pulls(clock_.now());
    return delays_.balance() > 0 && !in_vain;
  }
  const double fill = disk_.state().write_cache_fill;
  const bool absorbed =
      to_bytes(shim.dirty) <= kLargestAbsorbed &&
      fill + schedule_.cache_fill_by(shim, schedule_.backlog_of(shim)) < kAbsorbingFill;
  return fill < Schedule::kMostCacheFill && !absorbed;
}

void OpportunisticFlush::on_idle(const IdlePeriod& idle, Actuator& /*actuator*/) {
  if (!predict_) {
    if (const Shim* shim = schedule_.next(Urgency::kNone, &idle)) {
      schedule_.end_turn_of(shim->id);
      pulls_ += actuator_.pull_any(shim->id, to_sectors(pull_size_), pull_writes_) ? 1 : 0;
    }
    return;
  }
  const IdleForecast& forecast = idle.forecast;
  const AccessCost cost = disk_.typical_cost();
  const Duration safe = forecast.safe - way_there();
  const bool is_long = idle.is_long();
  // A write cache takes the data later at less cost than a pull that may meet a request.
  const bool may_risk = cost.cache_entries == 0 && delays_.balance() > 0;
  // Pulls go in order, so a write needs less than a typical access once the head is there.
  const Duration one_write = cost.positioning / 2;
  if (forecast.remaining < way_there() + one_write) {
    return;
  }
  last_usable_pause_ = clock_.now();
  schedule_.rate();
  // Ripe data can wait, so it gets only what costs next to nothing.
  const bool is_cheap =
      !idle.is_pause && delays_.balance() >= kAmpleBalance &&
      (cost.cache_entries == 0 || schedule_.media_time() <= cost.positioning * kFewAccesses);
  // Behind a write cache, the time must also cover the drive's own wait and the head's way back.
  const bool fits = safe >= (cost.cache_entries == 0 ? one_write : cost.positioning * 2);
  const bool has_room = forecast.remaining >= way_there() + cost.positioning * 2;
  if (!is_long && !is_cheap && !may_risk && !fits) {
    return;
  }
  if (const Shim* shim = schedule_.next(
          has_room && (is_long || is_cheap) ? Urgency::kRipe : Urgency::kDue, &idle)) {
    timed_ = idle.owner ? std::nullopt : std::optional(Timed{shim->id, clock_.now() + way_there()});
    pull_for(*shim, std::max(scaled(safe, kUsableShare),
                             std::min(forecast.remaining, longest_stall()) - way_there()));
    head_is_there_ = true;
  }
}

Duration OpportunisticFlush::way_there() const {
  return head_is_there_ ? 0s : disk_.typical_cost().positioning / 2;
}

void OpportunisticFlush::on_pause(const IdlePeriod& pause, Actuator& actuator) {
  if (predict_) {
    on_idle(pause, actuator);
  }
}

// A larger pull delays a request for longer, but costs less for each write. Pulls therefore grow as
// the budget shrinks.
Duration OpportunisticFlush::longest_stall() const {
  return scaled(disk_.typical_cost().positioning, 2 - std::max(delays_.balance(), 0.0));
}

void OpportunisticFlush::pull_for(const Shim& shim, Duration time) {
  AccessCost cost = disk_.typical_cost();
  cost.positioning = schedule_.backlog_of(shim).time_per_write(cost);
  pull(shim, cost.transfer_in(time, pull_size_), cost.accesses_in(time, kMostWrites));
}

void OpportunisticFlush::pull(const Shim& shim, Bytes size, int writes) {
  Schedule::Client& client = schedule_.clients()[shim.id];
  schedule_.end_turn_of(shim.id);
  client.backlog.on_pull(shim, clock_.now());
  client.pull =
      actuator_.pull_in_order(shim.id, to_sectors(std::min(size, pull_size_)),
                              pull_writes_ == 0 ? writes : std::min(writes, pull_writes_));
  pulls_ += client.pull ? 1 : 0;
}

AppType flush_app() { return {"flush", Need::kNothing, make_app<OpportunisticFlush>, true}; }

}  // namespace prostore
