#pragma once

#include <nlohmann/json.hpp>

#include "core/histogram.h"

namespace prostore {

// Keys keep the order in which they were added, so that output is the same on every run.
using Json = nlohmann::ordered_json;

// Gives the mean, the median, the 99th percentile and the maximum.
inline Json in_microseconds(const Histogram& histogram) {
  return {{"mean", to_microseconds(histogram.mean())},
          {"p50", to_microseconds(histogram.percentile(50))},
          {"p99", to_microseconds(histogram.percentile(99))},
          {"max", to_microseconds(histogram.max())}};
}

}  // namespace prostore
