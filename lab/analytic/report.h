// The analytic model's predictions, as JSON, as CSV and as curves.
#pragma once

#include <iosfwd>
#include <nlohmann/json_fwd.hpp>

#include "lab/analytic/comparison.h"
#include "lab/plot/plot.h"

namespace prostore {

// docs/model.md describes each key.
nlohmann::ordered_json describe(const model::Prediction& prediction);
nlohmann::ordered_json describe(const model::Comparison& comparison);

// A row for each layout and window.
void write_windows(std::ostream& out, const model::Comparison& comparison);

// The windows' mean latencies in ascending order, against the percentage of windows.
Series latency_profile(std::vector<Duration> latencies);
Series latency_profile(const model::Prediction& prediction);
// With the axes' labels for such curves.
Panel latency_profile_panel();
// With a curve for each layout.
Panel latency_profile_panel(const model::Comparison& comparison);

}  // namespace prostore
