#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <cmath>

#include "core/error.h"
#include "core/text_file.h"
#include "emulator/hdd/geometry.h"
#include "lab/calibration/disksim_model.h"

namespace prostore::disksim {
namespace {

constexpr double kLongestMs = 1000;

Duration from_milliseconds(double value) { return Duration(std::llround(value * 1e6)); }

// The file starts with "Seek distances measured: COUNT". Each further line is "DISTANCE,
// MILLISECONDS".
std::vector<SeekPoint> read_seek_file(const Node& name) {
  const std::filesystem::path path = name.file.parent_path() / name.word;
  const std::string text = with_error_context(name.origin(), [&] { return read_text_file(path); });
  std::map<int, Duration> times;
  int number = 0;
  int missing = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    const std::vector<std::string> words = absl::StrSplit(
        line.substr(0, line.find('#')), absl::ByAnyChar(",; \t\r"), absl::SkipEmpty());
    if (words.empty()) {
      continue;
    }
    if (const std::size_t colon = line.find(':');
        times.empty() && colon != absl::string_view::npos) {
      int stated = 0;
      missing = absl::SimpleAtoi(line.substr(colon + 1), &stated) ? std::max(stated, 0) : 0;
      continue;
    }
    --missing;
    int distance = 0;
    double time = 0;
    if (words.size() != 2 || !absl::SimpleAtoi(words[0], &distance) ||
        !absl::SimpleAtod(words[1], &time) || distance < 0 || distance > Geometry::kMaxCylinders ||
        !(time >= 0 && time <= kLongestMs)) {
      throw InputError(fmt::format(
          "{}:{}: expected a distance and its milliseconds, like \"10, 1.45\", up to {} and {}",
          path.string(), number, Geometry::kMaxCylinders, kLongestMs));
    }
    times[distance] = from_milliseconds(time);
  }
  if (missing > 0) {
    throw InputError(fmt::format(
        "{}: it has {} fewer seek times than its first line says; check that it is whole",
        path.string(), missing));
  }
  times.erase(0);
  if (times.empty()) {
    name.refuse(fmt::format("{} has no seek times", path.string()));
  }
  std::vector<SeekPoint> points;
  points.reserve(times.size());
  for (const auto& [distance, time] : times) {
    points.push_back({distance, time});
  }
  return points;
}

const std::vector<Node>& list_of(std::size_t size, const Node& list) {
  if (list.children.size() != size) {
    list.refuse(fmt::format("{} must be a list of {} numbers", list.key, size));
  }
  return list.children;
}

// Ruemmler and Wilkes's equation: a + b sqrt(d) below a boundary, and c + e d from there on.
std::vector<SeekPoint> sample_hpl(const Node& mechanics, bool first_ten, int cylinders) {
  std::vector<double> value;
  for (const Node& node : list_of(6, mechanics.at("HPL seek equation values"))) {
    value.push_back(node.number(-kLongestMs, Geometry::kMaxCylinders));
  }
  std::vector<SeekPoint> points;
  if (first_ten) {
    for (const Node& node : list_of(10, mechanics.at("First ten seek times"))) {
      points.push_back({static_cast<int>(points.size()) + 1, milliseconds(node)});
    }
  } else if (value[5] >= 0) {
    points.push_back({1, from_milliseconds(std::min(value[5], kLongestMs))});
  }
  const auto add = [&](int distance) {
    const double time = distance < value[0] ? value[1] + value[2] * std::sqrt(distance)
                                            : value[3] + value[4] * distance;
    if (distance > (points.empty() ? 0 : points.back().distance)) {
      points.push_back({distance, from_milliseconds(std::clamp(time, 0.0, kLongestMs))});
    }
  };
  const int boundary = static_cast<int>(std::ceil(value[0]));
  for (int distance = 1; distance < boundary; distance += 1 + distance / 8) {
    add(distance);
  }
  for (const int distance : {boundary - 1, boundary, cylinders}) {
    add(distance);
  }
  return points;
}

SeekTimes import_seeks(const Node& mechanics, int cylinders) {
  const Node& type = mechanics.at("Seek type");
  const auto time = [&mechanics](const char* key) { return milliseconds(mechanics.at(key)); };
  if (type.word == "extracted") {
    return {.points = read_seek_file(mechanics.at("Full seek curve"))};
  }
  if (type.word == "hpl" || type.word == "hplplus10") {
    return {.points = sample_hpl(mechanics, type.word == "hplplus10", cylinders)};
  }
  if (type.word == "constant") {
    return {.points = {{1, time("Constant seek time")}}};
  }
  if (type.word != "linear" && type.word != "curve") {
    type.refuse(fmt::format("the seek type {} is unknown", type.word));
  }
  SeekTimes times{time("Single cylinder seek time"), time("Average seek time"),
                  time("Full strobe seek time")};
  const auto [lowest, highest] = times.possible_averages();
  if (type.word == "curve" && lowest <= times.average && times.average <= highest) {
    return times;
  }
  // The average seek crosses a third of the cylinders.
  return {.points = {{1, times.single},
                     {std::max(cylinders / 3, 2), times.average},
                     {std::max(cylinders - 1, 3), times.full}}};
}

}  // namespace

Duration milliseconds(const Node& node) { return from_milliseconds(node.number(0, kLongestMs)); }

void import_mechanics(const Node& model, HddProfile& profile, Notes& notes) {
  const Node& mechanics = model.at("Mechanical Model");
  const Node& access = mechanics.at("Access time type");
  if (mechanics.word != "dm_mech_g1" || access.word == "constant") {
    access.refuse(fmt::format("{} with the access time type {} has no mechanics to import",
                              mechanics.word, access.word));
  }
  if (access.word != "trackSwitchPlusRotation") {
    notes.push_back(
        fmt::format("the access time type is {}, but rotation is modelled in full", access.word));
  }
  profile.rpm = mechanics.at("Rotation speed (in rpms)").number(1000, 60'000);
  profile.head_switch = milliseconds(mechanics.at("Head switch time"));
  // A track skew exists to cover the head switch, and is about twice as long. Some files give a far
  // shorter head switch, which the measured times of their drives contradict.
  const Zone& outermost = profile.layout.zones.front();
  const Duration skew = profile.rotation() * outermost.track_skew / outermost.track_sectors;
  if (profile.head_switch < skew / 4) {
    profile.head_switch = std::chrono::round<std::chrono::microseconds>(skew / 2);
    profile.bases["head-switch"] = Basis::kDerived;
    notes.emplace_back(
        "the head switch time is far below the track skew, and is taken as half of that");
  }
  profile.seek = import_seeks(mechanics, Geometry(profile).cylinders());

  profile.write_settle =
      from_milliseconds(mechanics.at("Add. write settling delay").number(-kLongestMs, kLongestMs));
  if (profile.write_settle < Duration{}) {
    notes.emplace_back("the write settling delay is negative, and is taken as zero");
    profile.write_settle = {};
  }
}

}  // namespace prostore::disksim
