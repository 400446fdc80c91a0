#include "lab/calibration/fit.h"

#include <fmt/format.h>

#include <array>

#include "core/error.h"
#include "emulator/hdd/geometry.h"
#include "lab/calibration/fit_loss.h"
#include "lab/calibration/knobs.h"

namespace prostore {
namespace {

// Rounds of the search: the size of each step, and whether policies are tried too.
struct Round {
  double amount;
  bool policies;
};
constexpr auto kRounds = std::to_array<Round>({{1, true},
                                               {0.5, true},
                                               {0.25, false},
                                               {0.5, false},
                                               {0.25, true},
                                               {0.125, false},
                                               {0.125, false},
                                               {0.06, true},
                                               {0.06, false},
                                               {0.03, false},
                                               {0.015, false}});
constexpr int kMostStepsInARow = 12;
// Any change alters which rotations are missed, and so moves the loss a little by chance. To avoid
// fitting that noise, a change is kept only if it lowers the loss by more than this fraction.
constexpr double kLeastGainOfAPolicy = 0.003;
constexpr double kLeastGainOfAFullStep = 0.002;
// A change of skews affects every rotation, so its chance gains are larger.
constexpr double kLeastGainOfSkews = 0.03;

// A coordinate descent, one knob at a time. Missed rotations make the loss jump, so it has no
// useful gradient.
class Search {
 public:
  Search(const HddProfile& start, FitLoss loss)
      : loss_(std::move(loss)), best_(start), lowest_(loss_(start)) {}

  // Applies the best of `choices`, if it lowers the loss by more than the fraction `least_gain`.
  void choose(const std::vector<Choice>& choices, double least_gain) {
    const HddProfile start = best_;
    double bar = lowest_ * (1 - least_gain);
    for (const Choice& change : choices) {
      HddProfile candidate = start;
      change(candidate);
      if (const double value = loss_(candidate); value < bar) {
        best_ = std::move(candidate);
        bar = lowest_ = value;
      }
    }
  }

  void run(const std::vector<Knob>& knobs) {
    const std::vector<Choice> choices = policy_choices();
    std::vector<bool> matters(knobs.size(), true);
    for (const Round& round : kRounds) {
      for (std::size_t index = 0; round.policies && index < choices.size(); ++index) {
        attempt(choices[index], kLeastGainOfAPolicy);
      }
      // A knob that does nothing, such as one for a write cache that is off, is left out until the
      // policies may have changed.
      for (std::size_t index = 0; index < knobs.size(); ++index) {
        if (round.policies || matters[index]) {
          const Outcome up = turn(knobs[index], round.amount);
          matters[index] = up != Outcome::kSame;
          if (up != Outcome::kBetter && turn(knobs[index], -round.amount) != Outcome::kSame) {
            matters[index] = true;
          }
        }
      }
    }
  }

  const HddProfile& best() const { return best_; }

 private:
  enum class Outcome { kBetter, kSame, kNoBetter };

  Outcome attempt(const Choice& change, double least_gain) {
    HddProfile candidate = best_;
    change(candidate);
    const double value = loss_(candidate);
    if (value >= lowest_ * (1 - least_gain)) {
      return value == lowest_ ? Outcome::kSame : Outcome::kNoBetter;
    }
    best_ = std::move(candidate);
    lowest_ = value;
    return Outcome::kBetter;
  }

  Outcome turn(const Knob& knob, double amount) {
    const Choice step = [&](HddProfile& profile) { knob(profile, amount); };
    const double least_gain = kLeastGainOfAFullStep * std::abs(amount);
    const Outcome first = attempt(step, least_gain);
    for (int steps = 1; first == Outcome::kBetter && steps < kMostStepsInARow &&
                        attempt(step, least_gain) == Outcome::kBetter;
         ++steps) {
    }
    return first;
  }

  FitLoss loss_;
  HddProfile best_;
  double lowest_;
};

std::vector<Fit::Change> list_changes(HddProfile before, HddProfile after) {
  Settings old_values;
  Settings new_values;
  before.declare(old_values);
  after.declare(new_values);
  std::vector<Fit::Change> changes;
  for (const Setting& setting : new_values.all()) {
    changes.push_back({setting.key, old_values.at(setting.key).get(), setting.get()});
  }
  const auto mean_seek = [cylinders = Geometry(before).cylinders()](const HddProfile& profile) {
    return fmt::format("mean {:.3f}ms", to_milliseconds(SeekCurve(profile.seek, cylinders).mean()));
  };
  changes.push_back({"seek.curve", mean_seek(before), mean_seek(after)});
  const auto skews = [](const HddProfile& profile) {
    const Zone& outermost = profile.layout.zones.front();
    return fmt::format("outer skews {} and {}", outermost.track_skew, outermost.cylinder_skew);
  };
  changes.push_back({"zones.table", skews(before), skews(after)});
  std::erase_if(changes, [](const Fit::Change& change) { return change.before == change.after; });
  return changes;
}

}  // namespace

Fit fit(const HddProfile& profile, MeasuredTrace trace) {
  if (trace.requests.size() < kFewestRequestsToFit) {
    throw InputError(fmt::format("{} requests are too few to fit to; give at least {}",
                                 trace.requests.size(), kFewestRequestsToFit));
  }
  trace.requests.resize(std::min(trace.requests.size(), kMostRequestsToFit));
  trace.measured.resize(trace.requests.size());

  HddProfile prepared = profile;
  prepare_for_knobs(prepared);
  HddProfile start = prepared;
  start.bases.clear();  // The search copies its profile for every trial.
  std::vector<Knob> knobs = timing_knobs(start);
  // If the layout is only assumed, its sector angles would lead to a false speed and false skews.
  const auto layout = profile.bases.find("zones.table");
  const bool layout_is_known =
      layout != profile.bases.end() &&
      (layout->second == Basis::kPublished || layout->second == Basis::kFitted);
  const std::optional<Spindle> spindle =
      layout_is_known ? find_spindle(start, trace) : std::nullopt;
  if (spindle) {
    start.rpm = spindle->rpm;
  } else {
    knobs.push_back(speed_knob());
  }

  Search search(start, FitLoss(start, trace, spindle && spindle->think_times_shifted));
  if (layout_is_known) {
    search.choose(skew_choices(), kLeastGainOfSkews);
  }
  search.run(knobs);
  Fit result{search.best(), spindle, list_changes(prepared, search.best())};
  result.profile.bases = profile.bases;
  for (const Fit::Change& change : result.changes) {
    result.profile.bases[change.key] = Basis::kFitted;
  }
  return result;
}

}  // namespace prostore
