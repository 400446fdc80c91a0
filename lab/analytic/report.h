// The analytic model's predictions, as JSON, as CSV and as curves.
#pragma once

#include <iosfwd>
#include <nlohmann/json_fwd.hpp>

#include "lab/analytic/comparison.h"
#include "lab/plot/plot.h"

namespace prostore {

// Both return the model's results as JSON. docs/arrays.md describes each key.
nlohmann::ordered_json describe(const model::Prediction& prediction);
nlohmann::ordered_json describe(const model::Comparison& comparison);

// Writes CSV with one row for each layout and window.
void write_windows(std::ostream& out, const model::Comparison& comparison);

// A latency profile is a curve of the windows' mean latencies, in ascending order, against the
// percentage of windows. It has at most 500 points.
Series latency_profile(std::vector<Duration> latencies);
Series latency_profile(const model::Prediction& prediction);
// Returns an empty panel whose axes are set up for latency profiles.
Panel latency_profile_panel();
// Returns a panel with the latency profile of each layout.
Panel latency_profile_panel(const model::Comparison& comparison);

}  // namespace prostore
