#include "apps/flush/schedule.h"

namespace prostore {
namespace {

// Data is due once pulling it in time would take this share of the disk, and overdue at the second.
constexpr double kDueShare = 0.2;
constexpr double kOverdueShare = 0.6;
// Due data stays due a little longer, so that pulls fill a few pauses and leave the rest alone.
constexpr double kNoLongerDueShare = 0.16;
// Data that gains by waiting is ripe at this many times `min-age`. A kernel may write back at any
// moment, so its data is overdue then.
constexpr int kAgesOfWaiting = 5;
// A write cache with room is taken to be at least this much faster than the media.
constexpr int kCacheSpeedUp = 10;

}  // namespace

void Schedule::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "min-age", min_age_, {0s, 24h},
                   "Age below which dirty data is pulled only if it is about to expire");
}

Duration Schedule::longest_wait() const { return min_age_ * kAgesOfWaiting; }

void Schedule::rate() {
  std::erase_if(clients_,
                [this](const auto& entry) { return !actuator_.shims().contains(entry.first); });
  all_work_ = {};
  for (const auto& [id, shim] : actuator_.shims()) {
    if (shim.worth_pulling) {
      Backlog& backlog = clients_[id].backlog;
      backlog.update(shim, clock_.now());
      const Work work = work_in(shim, backlog);
      all_work_.media += work.media;
      all_work_.accepting += work.accepting;
    }
  }
  for (auto& [id, client] : clients_) {
    const Shim& shim = actuator_.shims().at(id);
    client.urgency = shim.worth_pulling ? urgency_of(shim, client) : Urgency::kNone;
  }
}

Schedule::Work Schedule::work_in(const Shim& shim, const Backlog& backlog) const {
  const AccessCost cost = disk_.typical_cost();
  const double writes = backlog.writes_in(shim.dirty);
  const Duration transfer = cost.transfer_time(to_bytes(shim.dirty));
  const Duration media = scaled(backlog.time_per_write(cost), writes) + transfer;
  if (cost.cache_entries == 0) {
    return {media, media};
  }
  // What the cache cannot hold drains only in the time that commands leave.
  const double overflow = std::max(1 - kMostCacheFill / cache_fill_by(shim, backlog), 0.0);
  return {media,
          std::max(media / kCacheSpeedUp, scaled(media, overflow * kOverdueShare / kDueShare))};
}

Urgency Schedule::urgency_of(const Shim& shim, const Client& client) const {
  const Backlog& backlog = client.backlog;
  const Duration age = backlog.age(clock_.now());
  const bool ripe = age >= (backlog.gains_by_waiting() ? longest_wait() : min_age_);
  // Only a shim's own cache can say when all of its data will be written back.
  if (!shim.traits.lists_dirty) {
    return age >= longest_wait() ? Urgency::kOverdue : ripe ? Urgency::kDue : Urgency::kNone;
  }
  const std::optional<Duration> slack = backlog.slack(shim, clock_.now());
  if (!slack) {
    return Urgency::kNone;  // It is writing everything back.
  }
  // A write cache is emptied fastest when it is full, so it gets a whole round at once.
  const bool fills_cache = client.urgency == Urgency::kOverdue && backlog.in_round() &&
                           disk_.typical_cost().cache_entries > 0;
  if (fills_cache || all_work_.accepting > scaled(*slack, kOverdueShare)) {
    return Urgency::kOverdue;
  }
  if (all_work_.media >
      scaled(*slack, client.urgency >= Urgency::kDue ? kNoLongerDueShare : kDueShare)) {
    return Urgency::kDue;
  }
  return ripe ? Urgency::kRipe : Urgency::kNone;
}

const Shim* Schedule::next(Urgency least, const IdlePeriod* period) {
  const Shim* chosen = nullptr;
  std::pair<Urgency, bool> highest;
  for (const auto& [id, shim] : actuator_.shims()) {
    if (!shim.worth_pulling || !shim.unanswered.empty() ||
        (period != nullptr && !period->is_for({shim.client, shim.lun}))) {
      continue;
    }
    const std::pair rank{least == Urgency::kNone ? least : clients_[id].urgency, id > last_pulled_};
    if (rank.first >= least && (chosen == nullptr || rank > highest)) {
      chosen = &shim;
      highest = rank;
    }
  }
  return chosen;
}

double Schedule::cache_fill_by(const Shim& shim, const Backlog& backlog) const {
  const AccessCost cost = disk_.typical_cost();
  return std::max(backlog.writes_in(shim.dirty) / cost.cache_entries,
                  double(to_bytes(shim.dirty).count()) / double(cost.cache_size.count()));
}

}  // namespace prostore
