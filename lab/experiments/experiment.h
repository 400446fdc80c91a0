// The parsed <experiment> element of a scenario file. docs/experiments.md describes each setting.
#pragma once

#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "core/settings.h"

namespace prostore::lab {

// What variants, sweeps, measures, claims and figures have in common.
struct Part {
  std::string name;
  std::string title;                           // Defaults to the name.
  std::string origin;                          // The element's file and line.
  std::map<std::string, std::string> origins;  // Where the user set each key.

  void declare(Settings& settings);
  bool has(const std::string& key) const { return origins.contains(key); }
  // Returns the place of a key for an error message, such as "run.xml:12: value".
  std::string place_of(const std::string& key) const;
};

// One of the configurations that the experiment compares.
struct Variant : Part {
  std::string over;  // The sweeps that apply to this variant. By default, all do.
  bool live = true;
  // Its changes to the scenario: every key that `declare` does not know.
  std::vector<Assignment> settings;

  void declare(Settings& declared);
};

// A setting, and the values that it takes in turn.
struct Sweep : Part {
  std::string key;
  std::string values;
  std::string live;

  void declare(Settings& settings);
};

// A formula over the runs' results, which becomes a column of the report.
struct Measure : Part {
  std::string value;
  std::string unit;

  void declare(Settings& settings);
  // Returns the title with its unit, such as "Worst batch (ms)".
  std::string heading() const { return unit.empty() ? title : title + " (" + unit + ")"; }
};

// A formula whose values must lie within bounds for the experiment to pass.
struct Claim : Measure {
  std::string paper;
  double at_least = -std::numeric_limits<double>::infinity();
  double at_most = std::numeric_limits<double>::infinity();
  // An observation is only reported as appearing or absent, and cannot fail.
  bool observation = false;

  void declare(Settings& settings);
  // Returns true if `measured` is finite and within the bounds.
  bool admits(double measured) const;
};

// The description of one plot in the report.
struct Figure : Part {
  enum class Kind { kCurve, kBars, kTimeline, kDistribution, kProfile };
  enum class Log { kNone, kX, kY, kBoth };

  Kind kind = Kind::kCurve;
  std::string along;
  std::string x;
  std::string y;
  std::string client;
  bool batches = false;
  std::string runs;
  Log log = Log::kNone;
  std::string x_label;
  std::string y_label;

  void declare(Settings& settings);
  bool shows_latencies() const {
    return kind == Kind::kTimeline || kind == Kind::kDistribution || kind == Kind::kProfile;
  }
};

// A scenario, the ways in which to vary it, and what to report about the runs.
struct Experiment {
  std::string name;
  std::string file;  // Empty for a built-in one.
  std::string text;  // The whole scenario file.

  std::string title;
  std::string source;
  std::string about;
  std::vector<Assignment> base;  // The scenario's settings outside <experiment>.
  std::vector<Assignment> live;
  int repeats = 1;
  bool model = false;             // Whether the analytic model also predicts each run.
  std::vector<Variant> variants;  // At least one.
  std::vector<Sweep> sweeps;
  std::vector<Measure> measures;
  std::vector<Claim> claims;
  std::vector<Figure> figures;

  // Sets `repeats` from the assignment's value. Throws InputError unless it is from 1 to 100.
  void set_repeats(const Assignment& assignment);
  // The folder against which the file's relative paths are resolved.
  std::filesystem::path folder() const { return std::filesystem::path(file).parent_path(); }
};

// Parses the text of a scenario file. It checks each element by itself; `make_plan` and `assess`
// check how the elements fit together. Throws InputError.
Experiment parse_experiment(std::string text, const std::string& file);

}  // namespace prostore::lab
