// The analytic model's predictions for one trace on several layouts.
#pragma once

#include "engine/engine_config.h"
#include "lab/analytic/prediction.h"
#include "lab/traces/placement.h"

namespace prostore::model {

inline constexpr int kDisksCompared = 8;  // Thesis 7.5.1.

// The storage to model, and how to read the trace and place it on the LUNs.
struct ComparisonConfig {
  EngineConfig engine;
  TraceOptions trace;
  PlacementConfig placement;
  Duration window = kDefaultWindow;

  // Declares the trace's settings, the window, and those of the engine's settings that describe the
  // drive, the array and the LUNs.
  void declare(Settings& settings);
};

// One layout, and what the model predicts for it.
struct Candidate {
  Setup setup;
  Prediction prediction;

  std::string name() const { return setup.array.exists() ? setup.array.name() : "single"; }
};

struct Comparison {
  Fingerprint print;
  std::vector<Candidate> candidates;  // At least one.
  std::vector<std::string> notes;     // Warnings to show to the user.
};

// Predicts the layout that the user chose. If the user chose none, it predicts a single disk, RAID
// and both kinds of PARAID. All predictions share one fingerprint of the trace. Throws InputError.
Comparison compare_layouts(const std::string& trace, const ComparisonConfig& config);

}  // namespace prostore::model
