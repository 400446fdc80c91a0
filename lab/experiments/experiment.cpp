#include "lab/experiments/experiment.h"

#include <fmt/format.h>

#include <cmath>

namespace prostore::lab {

void Part::declare(Settings& settings) {
  settings.declare("name", name, "What formulas, keys and files call it");
  settings.declare("title", title, "What people read");
}

std::string Part::place_of(const std::string& key) const {
  return fmt::format("{}: {}", has(key) ? origins.at(key) : origin, key);
}

void Variant::declare(Settings& declared) {
  Part::declare(declared);
  declared.declare("over", over, "The sweeps that it goes through, or none");
  declared.declare("live", live, "Whether a live run has it");
}

void Sweep::declare(Settings& settings) {
  Part::declare(settings);
  settings.declare("key", key, "The settings that get each value");
  settings.declare("values", values, "The values");
  settings.declare("live", live, "The values of a live run");
}

void Measure::declare(Settings& settings) {
  Part::declare(settings);
  settings.declare("value", value, "Its formula");
  settings.declare("unit", unit, "Shown after its numbers");
}

void Claim::declare(Settings& settings) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  Measure::declare(settings);
  settings.declare("paper", paper, "What the paper found");
  settings.declare("at-least", at_least, {-kLargest, kLargest}, "The least value that holds");
  settings.declare("at-most", at_most, {-kLargest, kLargest}, "The greatest value that holds");
  settings.declare("observation", observation, "Only report whether it appears");
}

bool Claim::admits(double measured) const {
  return std::isfinite(measured) && measured >= at_least && measured <= at_most;
}

void Figure::declare(Settings& settings) {
  Part::declare(settings);
  settings.declare_choice("kind", kind, {"curve", "bars", "timeline", "distribution", "profile"},
                          "What it draws");
  settings.declare("along", along, "The sweep on its horizontal axis");
  settings.declare("x", x, "A formula to place a curve's points by");
  settings.declare("y", y, "The formula that it shows");
  settings.declare("client", client, "Whose latencies it shows");
  settings.declare("batches", batches, "The times of whole batches in place of requests");
  settings.declare("runs", runs, "A selection of runs");
  settings.declare_choice("log", log, {"none", "x", "y", "both"}, "Its logarithmic axes");
  settings.declare("x-label", x_label, "The text under it");
  settings.declare("y-label", y_label, "The text beside it");
}

void Experiment::set_repeats(const Assignment& assignment) {
  constexpr int kMostRepeats = 100;
  Settings settings;
  settings.declare("repeats", repeats, {1, kMostRepeats}, "");
  settings.apply({"repeats", assignment.value, assignment.origin});
}

}  // namespace prostore::lab
