#include "emulator/array/governor.h"

namespace prostore::arrays {
namespace {

constexpr int kSamplesInAWindow = 10;

}  // namespace

Governor::Governor(Clock& clock, const Members& members, const GearPolicy& policy,
                   std::vector<int> sizes, Done on_choice)
    : clock_(clock),
      members_(members),
      policy_(policy),
      sizes_(std::move(sizes)),
      on_choice_(std::move(on_choice)),
      gear_(static_cast<int>(sizes_.size()) - 1),
      choice_(gear_),
      timer_(clock, [this] { choose(); }) {
  sample();
}

void Governor::sample() {
  Duration busy{};
  for (const Member& member : members_) {
    busy += member.device().counters().busy();
  }
  samples_.push_back({clock_.now(), busy});
  if (samples_.size() > kSamplesInAWindow + 1) {
    samples_.pop_front();
  }
  on_settings_changed();
}

void Governor::on_settings_changed() {
  timer_.start_at(samples_.back().time + policy_.window / kSamplesInAWindow);
}

void Governor::on_engaged(int gear) {
  gear_ = choice_ = gear;
  samples_.clear();
  sample();
}

double Governor::utilization() const {
  const Duration elapsed = samples_.back().time - samples_.front().time;
  const Duration busy = samples_.back().busy - samples_.front().busy;
  return elapsed == 0s ? 0 : to_seconds(busy) / to_seconds(elapsed) / sizes_[gear_];
}

void Governor::choose() {
  sample();
  if (samples_.size() <= kSamplesInAWindow) {
    return;
  }
  const double now = utilization();
  choice_ = gear_;
  if (now > policy_.up_at && gear_ + 1 < std::ssize(sizes_)) {
    ++choice_;
  } else if (now < policy_.down_at && gear_ > 0 &&
             now * sizes_[gear_] / sizes_[gear_ - 1] < policy_.up_at) {
    --choice_;
  }
  on_choice_();
}

}  // namespace prostore::arrays
