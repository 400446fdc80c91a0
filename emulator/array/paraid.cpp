#include "emulator/array/paraid.h"

namespace prostore::arrays {

Paraid::Paraid(Clock& clock, Members& members, const ArrayConfig& config, const ArrayTuning& tuning,
               Sectors length)
    : members_(members),
      tuning_(tuning),
      sizes_(config.gear_sizes()),
      gears_(members, config, length),
      gear_(top_gear()),
      previous_(gear_),
      spin_up_(clock, [this] { engage(gear_ + 1); }),
      copier_(clock, {[this](const CopyStep& step) { return gears_.copy_into(gear_, step); },
                      [this] { finish_shift(); }}),
      governor_(clock, members, tuning.shifting, sizes_, [this] { review(); }) {
  gears_.engage(gear_, gear_);
}

int Paraid::first_gear_of(int member) const {
  return static_cast<int>(std::ranges::upper_bound(sizes_, member) - sizes_.begin());
}

int Paraid::wanted_gear() const {
  for (int member = 0; member < sizes_.back(); ++member) {
    if (missing(member) > Sectors{}) {
      return top_gear();
    }
  }
  return tuning_.gear == 0 ? governor_.choice() : first_gear_of(tuning_.gear - 1);
}

void Paraid::review() {
  const int wanted = wanted_gear();
  const int next = wanted > gear_ ? gear_ + 1 : gear_ - 1;
  if (wanted == gear_ || spin_up_.running() || (previous_ != gear_ && previous_ != next)) {
    return;
  }
  if (next < gear_) {
    engage(next);
    return;
  }
  Instant at_speed;
  for (int member = sizes_[gear_]; member < sizes_[next]; ++member) {
    at_speed = std::max(at_speed, members_[member].capabilities().power->wake());
  }
  spin_up_.start_at(at_speed);
}

void Paraid::engage(int gear) {
  ++(gear > gear_ ? shifts_up_ : shifts_down_);
  previous_ = std::exchange(gear_, gear);
  gears_.engage(gear_, previous_);
  governor_.on_engaged(gear_);
  copier_.run();
}

void Paraid::finish_shift() {
  previous_ = gear_;
  gears_.engage(gear_, gear_);
  for (int member = sizes_[gear_]; member < sizes_.back() && !spin_up_.running(); ++member) {
    members_[member].capabilities().power->sleep();
  }
  review();
}

void Paraid::lose(int member) {
  for (int gear = first_gear_of(member); gear <= top_gear(); ++gear) {
    gears_.raids()[gear]->lose(member);
  }
  review();
}

Sectors Paraid::restore(int member, const CopyStep& step) {
  Sectors length;
  for (int gear = first_gear_of(member); gear <= top_gear() && length == Sectors{}; ++gear) {
    length = gears_.raids()[gear]->restore(member, step);
  }
  return length;
}

Sectors Paraid::missing(int member) const {
  Sectors all;
  for (int gear = first_gear_of(member); gear <= top_gear(); ++gear) {
    all += gears_.raids()[gear]->missing(member);
  }
  return all;
}

Layout::Figures Paraid::figures() const {
  return {{"gear", sizes_[gear_]},
          {"shifting", previous_ != gear_ || spin_up_.running()},
          {"utilization", governor_.utilization()},
          {"shifts_up", shifts_up_},
          {"shifts_down", shifts_down_},
          {"copied_bytes", copier_.copied().count()},
          {"stale_bytes", to_bytes(gears_.stale(gear_)).count()}};
}

void Paraid::on_settings_changed() {
  governor_.on_settings_changed();
  review();
}

}  // namespace prostore::arrays
