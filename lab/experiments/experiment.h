// What the <experiment> of a scenario file says. docs/experiment-files.md describes each setting.
#pragma once

#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "core/settings.h"

namespace prostore::lab {

// An element of which an experiment can have many.
struct Part {
  std::string name;
  std::string title;                           // The name, if the file gives none.
  std::string origin;                          // Of the element.
  std::map<std::string, std::string> origins;  // Where the user set each key.

  void declare(Settings& settings);
  bool has(const std::string& key) const { return origins.contains(key); }
  // For a message: "run.xml:12: value".
  std::string place_of(const std::string& key) const;
};

struct Variant : Part {
  std::string over;  // Its sweeps; all of them unless it is given.
  bool live = true;
  std::vector<Assignment> settings;  // Every key that it does not declare.

  void declare(Settings& declared);
};

struct Sweep : Part {
  std::string key;
  std::string values;
  std::string live;

  void declare(Settings& settings);
};

struct Measure : Part {
  std::string value;
  std::string unit;

  void declare(Settings& settings);
  // "Worst batch (ms)"
  std::string heading() const { return unit.empty() ? title : title + " (" + unit + ")"; }
};

struct Claim : Measure {
  std::string paper;
  double at_least = -std::numeric_limits<double>::infinity();
  double at_most = std::numeric_limits<double>::infinity();
  bool observation = false;  // It is reported as appearing or not, and cannot fail.

  void declare(Settings& settings);
  // False for what is not a finite number.
  bool admits(double measured) const;
};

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

struct Experiment {
  std::string name;
  std::string file;  // Empty for a built-in one.
  std::string text;  // Of the whole scenario.

  std::string title;
  std::string source;
  std::string about;
  std::vector<Assignment> base;  // The scenario around the experiment.
  std::vector<Assignment> live;
  int repeats = 1;
  bool model = false;             // The analytic model predicts each run.
  std::vector<Variant> variants;  // At least one.
  std::vector<Sweep> sweeps;
  std::vector<Measure> measures;
  std::vector<Claim> claims;
  std::vector<Figure> figures;

  // Throws InputError.
  void set_repeats(const Assignment& assignment);
  // Where its relative paths start.
  std::filesystem::path folder() const { return std::filesystem::path(file).parent_path(); }
};

// Checks what can be checked of each element by itself. Throws InputError.
Experiment parse_experiment(std::string text, const std::string& file);

}  // namespace prostore::lab
