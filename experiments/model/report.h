// The analytic model's predictions, as JSON and as a curve.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "experiments/publish/plot.h"
#include "traces/model/prediction.h"

namespace prostore {

// docs/model.md describes each key.
nlohmann::ordered_json describe(const model::Prediction& prediction);

// The windows' mean latencies in ascending order, against the percentage of windows.
Series latency_profile(std::vector<Duration> latencies);
Series latency_profile(const model::Prediction& prediction);
// With the axes' labels for such curves.
Panel latency_profile_panel();

}  // namespace prostore
