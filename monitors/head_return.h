#pragma once

#include <cmath>

#include "core/capabilities.h"

namespace prostore {

// Brings the head back to where clients are working, after background work has taken it far from
// there. The next request would otherwise pay for that seek, even if the work ended in time.
class HeadReturn {
 public:
  // `arm` is null if the device's head cannot be moved.
  explicit HeadReturn(Arm* arm) : arm_(arm) {}

  void on_complete(const Request& request) {
    if (request.extent.empty() || request.buffer_hit) {
      return;
    }
    const double offset = double(request.extent.start.number()) - centre_;
    if (request.cause == Cause::kDemand) {
      samples_ = std::min(samples_ + 1, kSamplesInTheMean);
      centre_ += offset / samples_;
      spread_ += samples_ == 1 ? 0 : (std::abs(offset) - spread_) / (samples_ - 1);
    }
    away_ = request.cause != Cause::kDemand && samples_ == kSamplesInTheMean &&
            std::abs(offset) > kFar * spread_;
  }

  bool is_away() const { return away_ && arm_ != nullptr; }

  void go_back() {
    away_ = false;
    arm_->seek_to(Lba{std::llround(centre_)});
  }

 private:
  static constexpr int kSamplesInTheMean = 16;
  // Requests that are spread evenly reach to twice their mean distance from the centre.
  static constexpr double kFar = 2.5;

  Arm* arm_;
  int samples_ = 0;
  double centre_ = 0;  // The mean address of recent demand, and the mean distance from it.
  double spread_ = 0;
  bool away_ = false;
};

}  // namespace prostore
