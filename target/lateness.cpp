#include "target/lateness.h"

#include <fmt/format.h>

namespace prostore {
namespace {

// Any command may be this late. A second counts as bad when the lateness beyond this adds up to 2%
// of it, which is enough to change a measurement.
constexpr Duration kTolerated = 100us;
constexpr Duration kMostExcessInASecond = 20ms;
constexpr Duration kWarningInterval = 1min;

}  // namespace

std::optional<std::string> Lateness::add(Instant now, Duration lateness) {
  histogram_.add(lateness);
  if (now - second_start_ >= 1s) {
    second_start_ = now;
    excess_ = {};
  }
  const bool was_bad = excess_ >= kMostExcessInASecond;
  excess_ += std::max(lateness - kTolerated, Duration{});
  if (!warns_ || was_bad || excess_ < kMostExcessInASecond) {
    return std::nullopt;
  }
  ++bad_seconds_;
  if (now < quiet_until_) {
    return std::nullopt;
  }
  quiet_until_ = now + kWarningInterval;
  return fmt::format(
      "the host cannot keep up with the model: answers were {:.0f} ms late in all within a second; "
      "free a core, raise --spin, or keep the store in RAM",
      to_milliseconds(excess_));
}

}  // namespace prostore
