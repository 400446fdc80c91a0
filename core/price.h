// Congestion prices (CA-NFS 3.2). They put resources of different kinds, at the target and at its
// clients, on one scale.
#pragma once

#include "core/units.h"

namespace prostore {

// A price counts millionths of the highest price.
using Price = Quantity<struct PriceUnit>;

inline constexpr Price kHighestPrice{1'000'000};
// No client bids less, so work goes to the target when neither side is congested.
inline constexpr Price kLeastBid{20'000};

// The range of the steepness k in `price_at`. At 1 the price is linear in the utilization. The
// larger k is, the later the price rises.
inline constexpr double kLeastSteepness = 1;
inline constexpr double kMostSteepness = 1e9;

// P(u) = (k^u - 1) / (k - 1). A utilization outside 0 to 1 counts as the nearer end.
Price price_at(double utilization, double steepness);

// What the target asks for each kind of work that a client can put off.
struct Prices {
  Price write_back;
  Price read_ahead;
  Duration lease{};  // The prices expire this long after they reach the client.

  bool operator==(const Prices&) const = default;
};

}  // namespace prostore
