#include "core/price.h"

#include <cmath>

namespace prostore {

Price price_at(double utilization, double steepness) {
  const double used = std::clamp(utilization, 0.0, 1.0);
  const double exponent = std::log(steepness);
  const double part = exponent > 0 ? std::expm1(exponent * used) / std::expm1(exponent) : used;
  return Price(std::llround(part * double(kHighestPrice.count())));
}

}  // namespace prostore
