#include "lab/analytic/gearbox.h"

namespace prostore::model {
namespace {

constexpr int kLooksInAWindow = 10;
constexpr Sectors kLargestCopy = to_sectors(1_MiB);
constexpr Extent kEverything{Lba{}, to_sectors(kLargestSize)};

}  // namespace

Gearbox::Gearbox(const Setup& setup)
    : setup_(setup),
      sizes_(setup.array.has_gears() ? setup.array.gear_sizes() : std::vector{setup.array.disks}),
      gear_(top()),
      previous_(gear_),
      step_(setup.tuning.shifting.window / kLooksInAWindow),
      next_look_(top() == 0 ? Duration::max() : step_),
      stale_(setup.array.disks, std::vector<ExtentMap<bool>>(sizes_.size())),
      rests_(sizes_.size()) {}

void Gearbox::on_event(Duration busy) {
  const Duration now = next_event();
  samples_.push_back(busy);
  if (now == at_speed_) {
    at_speed_ = Duration::max();
    engage(gear_ + 1, now);
    return;
  }
  next_look_ += step_;
  if (samples_.size() > kLooksInAWindow + 1) {
    samples_.pop_front();
  }
  if (samples_.size() > kLooksInAWindow && at_speed_ == Duration::max()) {
    decide(now);
  }
}

void Gearbox::rest_until(Duration time) {
  const bool lowest =
      gear_ == 0 || setup_.tuning.shifting.down_at == 0 || setup_.tuning.shifting.up_at == 0;
  if (lowest && next_look_ < time && at_speed_ == Duration::max() &&
      samples_.size() > kLooksInAWindow && samples_.front() == samples_.back()) {
    next_look_ += step_ * ((time - next_look_) / step_);
  }
}

// While stale data is being copied, the only shift allowed is back to the previous gear.
void Gearbox::decide(Duration now) {
  const GearPolicy& policy = setup_.tuning.shifting;
  const double load = to_seconds(samples_.back() - samples_.front()) / to_seconds(policy.window);
  if (load / spinning() > policy.up_at && gear_ < top() && previous_ >= gear_) {
    if (copying()) {
      engage(gear_ + 1, now);
    } else {
      Rest& rest = rests_[gear_ + 1].back();
      rest.to = std::max(now, rest.from);
      at_speed_ = rest.to + setup_.drive.power.spin_up_time;
    }
  } else if (load / spinning() < policy.down_at && gear_ > 0 && previous_ <= gear_ &&
             load / sizes_[gear_ - 1] < policy.up_at) {
    engage(gear_ - 1, now);
  }
}

void Gearbox::engage(int gear, Duration now) {
  ++(gear > gear_ ? shifts_up_ : shifts_down_);
  previous_ = std::exchange(gear_, gear);
  samples_.erase(samples_.begin(), samples_.end() - 1);
  next_look_ = now + step_;
}

void Gearbox::on_write(const Piece& column) {
  if (column.disk < sizes_.front()) {
    return;
  }
  for (int gear = 0; gear <= top(); ++gear) {
    if (gear == copy_of(column.disk, gear_)) {
      stale_[column.disk][gear].erase(column.extent);
    } else if (gear == copy_of(column.disk, gear)) {
      stale_[column.disk][gear].fill(column.extent, true);
    }
  }
}

std::optional<Piece> Gearbox::next_copy(Duration now) {
  for (int column = sizes_.front(); column < sizes_.back(); ++column) {
    ExtentMap<bool>& stale = stale_[column][copy_of(column, gear_)];
    if (stale.empty()) {
      continue;
    }
    const Extent most{stale.first_part_in(kEverything).start, kLargestCopy};
    Extent extent{most.start, {}};
    stale.for_each(most, [&extent](Extent part, bool /*value*/) {
      extent.length += part.start == extent.end() ? part.length : Sectors{};
    });
    stale.erase(extent);
    copied_ += extent.bytes();
    return Piece{column, Piece::Kind::kRead, extent};
  }
  if (previous_ > gear_) {
    rests_[previous_].push_back({sizes_[previous_] - spinning(), now});
  }
  previous_ = gear_;
  return std::nullopt;
}

Energy Gearbox::at_rest(Duration end, Duration& time) const {
  const Power& power = setup_.drive.power;
  Energy energy;
  Duration spinning_up{};
  for (const std::vector<Rest>& rests : rests_) {
    for (const Rest& rest : rests) {
      energy.standby += (std::min(rest.to, end) - std::min(rest.from, end)) * rest.disks;
      if (rest.to < end) {
        energy.spin_ups += rest.disks;
        spinning_up += std::min(power.spin_up_time, end - rest.to) * rest.disks;
      }
    }
  }
  energy.standby_joules = power.standby * to_seconds(energy.standby);
  energy.spin_up_joules = power.spin_up * to_seconds(spinning_up);
  time = energy.standby + spinning_up;
  return energy;
}

}  // namespace prostore::model
