// The analytic model's predictions for one trace on several layouts.
#pragma once

#include "engine/engine_config.h"
#include "lab/analytic/prediction.h"
#include "lab/traces/placement.h"

namespace prostore::model {

inline constexpr int kDisksCompared = 8;  // Thesis 7.5.1.

struct ComparisonConfig {
  EngineConfig engine;
  TraceOptions trace;
  PlacementConfig placement;
  Duration window = kDefaultWindow;

  // Of the engine's settings, only those that shape the storage.
  void declare(Settings& settings);
};

struct Candidate {
  Setup setup;
  Prediction prediction;

  std::string name() const { return setup.array.exists() ? setup.array.name() : "single"; }
};

struct Comparison {
  Fingerprint print;
  std::vector<Candidate> candidates;  // At least one.
  std::vector<std::string> notes;     // For the user.
};

// Predicts the layout that the user set, or else one disk, RAID and both PARAIDs. It reads the
// trace once. Throws InputError.
Comparison compare_layouts(const std::string& trace, const ComparisonConfig& config);

}  // namespace prostore::model
