#pragma once

#include <nlohmann/json.hpp>

#include "core/energy.h"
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

// Describes the energy that was used over `time`. The mean power comes after the key `watts_after`,
// since the simulator and the analytic model print it in different places.
inline Json describe(const Energy& energy, Duration time, std::string_view watts_after = "joules") {
  Json json;
  for (const auto& [key, joules] : {std::pair("joules", energy.joules()),
                                    {"seek_j", energy.seek_joules},
                                    {"transfer_j", energy.transfer_joules},
                                    {"idle_j", energy.idle_joules},
                                    {"standby_j", energy.standby_joules},
                                    {"spin_up_j", energy.spin_up_joules}}) {
    json[key] = joules;
    if (key == watts_after) {
      json["watts"] = time == 0s ? 0 : energy.joules() / to_seconds(time);
    }
  }
  json["spin_ups"] = energy.spin_ups;
  json["standby_s"] = to_seconds(energy.standby);
  return json;
}

}  // namespace prostore
