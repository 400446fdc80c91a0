#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/experiments/experiment.h"
#include "lab/sim/scenario.h"

namespace prostore::lab {
namespace {

// Takes the first word off a dotted key.
std::string take_word(std::string& key) {
  const std::size_t dot = key.find('.');
  std::string word = key.substr(0, dot);
  key = dot == std::string::npos ? "" : key.substr(dot + 1);
  return word;
}

// A long attribute may be wrapped over several lines.
std::string on_one_line(const std::string& text) {
  const std::vector<std::string> words =
      absl::StrSplit(text, absl::ByAnyChar(" \t\n"), absl::SkipEmpty());
  return fmt::to_string(fmt::join(words, " "));
}

// A key of the form NUMBER starts a new element, and NUMBER.KEY sets a value in the latest one.
template <class T>
void assign_part(std::vector<T>& parts, const std::string& element, Assignment assignment) {
  const std::string number = take_word(assignment.key);
  if (assignment.key.empty() && assignment.value.empty() &&
      number == to_text(int(parts.size()) + 1)) {
    parts.emplace_back().origin = assignment.origin;
    return;
  }
  if (parts.empty() || number != to_text(int(parts.size()))) {
    throw InputError(fmt::format("{}: {} is an element; write <{} name=\"...\"/>",
                                 assignment.origin, element, element));
  }
  T& part = parts.back();
  Settings settings;
  part.declare(settings);
  if constexpr (std::is_same_v<T, Variant>) {
    if (settings.find(assignment.key) == nullptr) {
      part.settings.push_back(std::move(assignment));
      return;
    }
  }
  assignment.value = on_one_line(assignment.value);
  settings.apply(assignment);
  part.origins[assignment.key] = assignment.origin;
}

void assign(Experiment& experiment, Assignment assignment) {
  take_word(assignment.key);
  const std::string whole_key = assignment.key;
  const std::string word = take_word(assignment.key);
  if (word == "variant") {
    assign_part(experiment.variants, word, assignment);
  } else if (word == "sweep") {
    assign_part(experiment.sweeps, word, assignment);
  } else if (word == "measure") {
    assign_part(experiment.measures, word, assignment);
  } else if (word == "claim") {
    assign_part(experiment.claims, word, assignment);
  } else if (word == "figure") {
    assign_part(experiment.figures, word, assignment);
  } else if (word == "live" && !assignment.key.empty()) {
    experiment.live.push_back(assignment);
  } else if (whole_key == "title") {
    experiment.title = on_one_line(assignment.value);
  } else if (whole_key == "source") {
    experiment.source = on_one_line(assignment.value);
  } else if (whole_key == "repeats") {
    experiment.set_repeats(assignment);
  } else if (whole_key == "model") {
    Settings settings;
    settings.declare("model", experiment.model, "");
    settings.apply({"model", assignment.value, assignment.origin});
  } else if (whole_key == "about") {
    experiment.about = assignment.value;
  } else if (whole_key.empty() || whole_key == "live") {
    if (!assignment.value.empty()) {
      throw InputError(fmt::format("{}: stray text \"{}\"; put it in <about> or a comment",
                                   assignment.origin, assignment.value));
    }
  } else {
    throw InputError(
        fmt::format("{}: an experiment has no \"{}\"; choose from title, source, about, repeats, "
                    "model, variant, "
                    "sweep, live, measure, claim, figure",
                    assignment.origin, whole_key));
  }
}

void require(const Part& part, const std::string& key, const std::string& value,
             std::string_view example) {
  if (value.empty()) {
    throw InputError(fmt::format("{}: {} is missing; add one such as {}=\"{}\"", part.origin, key,
                                 key, example));
  }
}

void check(const Variant& /*variant*/) {}

void check(const Sweep& sweep) {
  require(sweep, "key", fmt::to_string(fmt::join(split_list(sweep.key), "")),
          "client.reader.pause");
  require(sweep, "values", fmt::to_string(fmt::join(split_list(sweep.values), "")), "100ms 1s");
  if (canonical_name(sweep.name) == "variant" || canonical_name(sweep.name) == "none") {
    throw InputError(
        fmt::format("{}: \"{}\" is reserved; rename the sweep", sweep.origin, sweep.name));
  }
}

void check(const Measure& measure) {
  require(measure, "value", measure.value, "mean_ms");
  if (!absl::ascii_isalpha(measure.name.front())) {
    throw InputError(
        fmt::format("{}: a formula would read \"{}\" as a number; start the name with a letter",
                    measure.origin, measure.name));
  }
}

void check(const Claim& claim) {
  require(claim, "value", claim.value, "mean_ms[off] / mean_ms[on]");
  if (!claim.has("at-least") && !claim.has("at-most")) {
    throw InputError(fmt::format("{}: claim {} has no threshold; give it at-least or at-most",
                                 claim.origin, claim.name));
  }
  if (claim.at_least > claim.at_most) {
    throw InputError(
        fmt::format("{}: claim {} can never hold; at-least is above at-most, so swap them",
                    claim.origin, claim.name));
  }
}

void check(const Figure& figure) {
  const auto needs = [&figure](const std::string& key, bool met, std::string_view kinds) {
    if (figure.has(key) && !met) {
      throw InputError(fmt::format("{} needs kind={}; change the kind or leave it out",
                                   figure.place_of(key), kinds));
    }
  };
  needs("x", figure.kind == Figure::Kind::kCurve, "\"curve\"");
  for (const char* key : {"along", "y"}) {
    needs(key, !figure.shows_latencies(), R"("curve" or "bars")");
  }
  for (const char* key : {"client", "batches"}) {
    needs(key, figure.shows_latencies() && figure.kind != Figure::Kind::kProfile,
          R"("timeline" or "distribution")");
  }
  needs("runs", figure.shows_latencies(), R"("timeline" or "distribution" or "profile")");
  if (figure.kind == Figure::Kind::kBars && figure.log != Figure::Log::kNone) {
    throw InputError(fmt::format("{}: a bar starts at zero, which such an axis lacks; draw a curve",
                                 figure.place_of("log")));
  }
  if (!figure.shows_latencies()) {
    require(figure, "y", figure.y, "mean_ms");
  } else if (figure.kind == Figure::Kind::kTimeline || figure.batches) {
    require(figure, "client", figure.client, "reader");
  }
  if (figure.kind == Figure::Kind::kCurve) {
    require(figure, "along", figure.along, "SWEEP");
  }
}

template <class T>
void finish(std::vector<T>& parts) {
  std::map<std::string, std::string> origins;
  for (T& part : parts) {
    require(part, "name", part.name, "first");
    if (!is_plain_name(part.name)) {
      throw InputError(fmt::format(
          "{}: \"{}\" cannot be a name; use letters, digits, - and _, and put the rest in title",
          part.origin, part.name));
    }
    if (const auto [first, is_new] = origins.emplace(canonical_name(part.name), part.origin);
        !is_new) {
      throw InputError(fmt::format("{}: the one at {} is also named {}; rename one of them",
                                   part.origin, first->second, part.name));
    }
    if (part.title.empty()) {
      part.title = part.name;
    }
    check(part);
  }
}

}  // namespace

Experiment parse_experiment(std::string text, const std::string& file) {
  Experiment experiment{
      .name = std::filesystem::path(file).stem(), .file = file, .text = std::move(text)};
  for (Assignment& assignment : parse_scenario(experiment.text, file)) {
    if (belongs_to_experiment(assignment)) {
      assign(experiment, std::move(assignment));
    } else {
      experiment.base.push_back(std::move(assignment));
    }
  }
  if (experiment.measures.empty() && experiment.claims.empty() && experiment.figures.empty()) {
    throw InputError(
        fmt::format("{}:1: it has no <experiment> with a measure, claim or figure; add one like "
                    "those of `prostore experiment show`, or run the file with `prostore sim`",
                    file));
  }
  if (experiment.title.empty()) {
    experiment.title = experiment.name;
  }
  if (experiment.variants.empty()) {
    experiment.variants.emplace_back().name = "base";
  }
  finish(experiment.variants);
  finish(experiment.sweeps);
  finish(experiment.measures);
  finish(experiment.claims);
  finish(experiment.figures);
  for (const Figure& figure : experiment.figures) {
    if (figure.kind == Figure::Kind::kProfile && !experiment.model) {
      throw InputError(fmt::format(
          "{}: a profile compares with the analytic model; give the experiment model=\"on\"",
          figure.place_of("kind")));
    }
  }
  return experiment;
}

}  // namespace prostore::lab
