// Congestion prices (CA-NFS 3.2). They put resources of different kinds, at the target and at its
// clients, on one scale.
#pragma once

#include "core/units.h"

namespace prostore {

// In millionths of the highest price.
using Price = Quantity<struct PriceUnit>;

inline constexpr Price kHighestPrice{1'000'000};
// No client bids less, so work goes to the target when neither side is congested.
inline constexpr Price kLeastBid{20'000};

// The range of a setting for k. At 1 the price is linear; the larger k, the later it rises.
inline constexpr double kLeastSteepness = 1;
inline constexpr double kMostSteepness = 1e9;

// P(u) = (k^u - 1) / (k - 1). A utilization outside 0 to 1 counts as the nearer end.
Price price_at(double utilization, double steepness);

// What the target asks for each kind of work that a client can put off.
struct Prices {
  Price write_back;
  Price read_ahead;
  Duration lease{};  // They lapse this long after they arrive.

  bool operator==(const Prices&) const = default;
};

}  // namespace prostore
