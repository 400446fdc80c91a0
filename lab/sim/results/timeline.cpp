#include "lab/sim/results/timeline.h"

namespace prostore {
namespace {

// About a figure's width in a printer's dots.
constexpr std::size_t kMostSamples = 2048;

Timeline::Sample worse(const Timeline::Sample& first, const Timeline::Sample& second) {
  return second.latency > first.latency ? second : first;
}

}  // namespace

void Timeline::add(Sample sample) {
  if (room_in_last_ > 0) {
    --room_in_last_;
    samples_.back() = worse(samples_.back(), sample);
    return;
  }
  if (samples_.size() == kMostSamples) {
    for (std::size_t pair = 0; pair < kMostSamples / 2; ++pair) {
      samples_[pair] = worse(samples_[2 * pair], samples_[2 * pair + 1]);
    }
    samples_.resize(kMostSamples / 2);
    stride_ *= 2;
  }
  samples_.push_back(sample);
  room_in_last_ = stride_ - 1;
}

}  // namespace prostore
