#include "apps/flush/backlog.h"

#include <utility>

namespace prostore {
namespace {

// The part of the data's lifetime that is kept in hand for a wrong estimate.
constexpr int kMarginsInALifetime = 12;
constexpr int kLifetimesWithoutHope = 8;

// Pulled sectors are remembered for one or two periods of this length, or of this many runs.
constexpr Duration kMemory = 30s;
constexpr std::size_t kMostRuns = 8192;
// Writes this close together would probably have become one.
constexpr Sectors kNear = to_sectors(16_KiB);
// A write of this size gains little by growing.
constexpr Sectors kLargeWrite = to_sectors(512_KiB);
constexpr double kMostRepeated = 0.2;
constexpr int kSamplesInTheShare = 32;
constexpr int kPullsInAMean = 4;

}  // namespace

void Backlog::update(const Shim& shim, Instant now) {
  if (shim.dirty_since > oldest_) {
    oldest_ = shim.dirty_since;
    quota_ = {};
  }
  // The second half takes about as long to fill as the first did.
  full_at_ = shim.filling ? std::optional(full_at_.value_or(now + age(now) / 2)) : std::nullopt;
  if (shim.expires) {
    lifetime_ = std::max(lifetime_, *shim.expires - now);
    if (*shim.expires - now < lifetime_ / kMarginsInALifetime / 4 &&
        now - round_start_ < lifetime_) {
      outrun_until_ = now + lifetime_ * kLifetimesWithoutHope;
    }
  }
}

void Backlog::on_pull(const Shim& shim, Instant now) {
  if (!in_round()) {
    round_start_ = now;
    quota_ = shim.dirty;
  }
  writes_ = 0;
  written_ = {};
}

void Backlog::on_write(Extent extent, Instant now) {
  ++writes_;
  written_ += extent.length;
  if (now - recent_since_ > kMemory || recent_.runs() >= kMostRuns) {
    earlier_ = std::exchange(recent_, {});
    recent_since_ = now;
  }
  const Extent met =
      extent.length >= kLargeWrite
          ? extent
          : Extent::between(std::max(extent.start - kNear, Lba{}), extent.end() + kNear);
  samples_ = std::min(samples_ + 1, kSamplesInTheShare);
  repeated_ += ((recent_.touches(met) || earlier_.touches(met) ? 1 : 0) - repeated_) / samples_;
  recent_.add(extent);
}

int Backlog::on_answer() {
  if (in_round() && (quota_ -= writes_ == 0 ? quota_ : written_) <= Sectors{}) {
    oldest_ = std::max(oldest_, round_start_);
  }
  if (writes_ == 0) {
    return 0;
  }
  sectors_per_write_ += (double(written_.count()) / writes_ - sectors_per_write_) / kPullsInAMean;
  return writes_;
}

void Backlog::on_written(const AccessCost& cost, Duration time) {
  if (writes_ > 0) {
    const Duration sample =
        std::max(time - cost.transfer_time(to_bytes(written_)), Duration{}) / writes_;
    time_per_write_ = time_per_write(cost) + (sample - time_per_write(cost)) / kPullsInAMean;
  }
}

bool Backlog::gains_by_waiting() const { return repeated_ > kMostRepeated; }

std::optional<Duration> Backlog::slack(const Shim& shim, Instant now) const {
  if (!shim.expires) {
    return std::nullopt;
  }
  return std::min(*shim.expires - lifetime_ / kMarginsInALifetime,
                  full_at_.value_or(Instant::max())) -
         now;
}

}  // namespace prostore
