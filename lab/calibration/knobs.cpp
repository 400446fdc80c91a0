#include "lab/calibration/knobs.h"

#include <array>
#include <cmath>

#include "emulator/hdd/geometry.h"

namespace prostore {
namespace {

constexpr Duration kTimeStep = 800us;
constexpr double kRateStep = 0.25;
constexpr double kSpeedStep = 0.05;
// The seek curve can be bent at these values of sqrt(distance / full stroke).
constexpr std::array kSeekKnots{0.0, 0.12, 0.5, 1.0};

using OverheadOf = Overhead Overheads::*;
constexpr std::array<OverheadOf, 4> kOverheads{&Overheads::read_hit, &Overheads::read_miss,
                                               &Overheads::cached_write, &Overheads::media_write};
constexpr std::array kCases{&Overhead::sequential, &Overhead::after_read, &Overhead::after_write};

// In whole microseconds, which keeps a fitted file readable.
void nudge(Duration& time, double amount) {
  const auto step = std::chrono::round<std::chrono::microseconds>(scaled(kTimeStep, amount));
  time = std::clamp<Duration>(time + step, 0s, 1s);
}

void nudge(Overhead& overhead, double amount) {
  for (const auto which : kCases) {
    nudge(overhead.*which, amount);
  }
}

void nudge_rate(Bytes& rate, double amount) {
  const Bytes changed{std::llround(double(rate.count()) * std::exp(kRateStep * amount) / 1000) *
                      1000};
  rate = std::clamp(changed, 100_KiB, 1024_GiB);
}

// Raises the curve most at one knot, and not at all at its neighbours.
void bend_seeks(HddProfile& profile, std::size_t knot, int cylinders, double amount) {
  for (SeekPoint& point : profile.seek.points) {
    const double root = std::min(std::sqrt(double(point.distance - 1) / cylinders), 1.0);
    const double here = kSeekKnots[knot];
    const double neighbour = root < here   ? kSeekKnots[knot - 1]
                             : root > here ? kSeekKnots[knot + 1]
                                           : -1;
    nudge(point.time, amount * std::max(0.0, 1 - (root - here) / (neighbour - here)));
  }
}

void shift_seeks(HddProfile& profile, double amount) {
  for (SeekPoint& point : profile.seek.points) {
    nudge(point.time, amount);
  }
}

void add_overhead_knobs(std::vector<Knob>& knobs) {
  for (const OverheadOf kind : kOverheads) {
    knobs.emplace_back(
        [kind](HddProfile& profile, double amount) { nudge(profile.overheads.*kind, amount); });
    for (const auto which : kCases) {
      knobs.emplace_back([kind, which](HddProfile& profile, double amount) {
        nudge(profile.overheads.*kind.*which, amount);
      });
    }
  }
  for (const auto time :
       {&Overheads::write_data, &Overheads::read_completion, &Overheads::write_completion}) {
    knobs.emplace_back(
        [time](HddProfile& profile, double amount) { nudge(profile.overheads.*time, amount); });
  }
  // Moving overhead from before the media access to after it changes which rotations are missed,
  // but not the total.
  for (const auto& [before, after] :
       {std::pair{&Overheads::read_miss, &Overheads::read_completion},
        std::pair{&Overheads::media_write, &Overheads::write_completion}}) {
    knobs.emplace_back([before = before, after = after](HddProfile& profile, double amount) {
      nudge(profile.overheads.*before, -amount);
      nudge(profile.overheads.*after, amount);
    });
  }
}

void add_arm_knobs(std::vector<Knob>& knobs, int cylinders) {
  for (std::size_t knot = 0; knot < kSeekKnots.size(); ++knot) {
    knobs.emplace_back([knot, cylinders](HddProfile& profile, double amount) {
      bend_seeks(profile, knot, cylinders, amount);
    });
  }
  knobs.emplace_back(shift_seeks);
  // The following knobs trade one delay for another, so that only some kinds of access get slower.
  knobs.emplace_back([](HddProfile& profile, double amount) {
    shift_seeks(profile, -amount);
    nudge(profile.overheads.read_miss, amount);
    nudge(profile.overheads.media_write, amount);
  });
  for (const auto extra : {&HddProfile::inward_extra, &HddProfile::outward_extra}) {
    knobs.emplace_back([extra](HddProfile& profile, double amount) {
      const Duration before = profile.*extra;
      nudge(profile.*extra, amount);
      shift_seeks(profile, -to_seconds(profile.*extra - before) / to_seconds(kTimeStep) / 2);
    });
  }
  knobs.emplace_back([](HddProfile& profile, double amount) {
    nudge(profile.write_settle, amount);
    nudge(profile.overheads.media_write, -amount);
  });
  for (const auto time : {&HddProfile::write_settle, &HddProfile::head_switch}) {
    knobs.emplace_back(
        [time](HddProfile& profile, double amount) { nudge(profile.*time, amount); });
  }
}

void add_bus_knobs(std::vector<Knob>& knobs) {
  for (const auto rate : {&HddProfile::bus_rate, &HddProfile::write_bus_rate}) {
    knobs.emplace_back(
        [rate](HddProfile& profile, double amount) { nudge_rate(profile.*rate, amount); });
  }
  for (const auto mark : {&Firmware::read_watermark, &Firmware::write_watermark}) {
    knobs.emplace_back([mark](HddProfile& profile, double amount) {
      profile.firmware.*mark =
          std::clamp(std::round((profile.firmware.*mark + amount / 2) * 100) / 100, 0.0, 1.0);
    });
  }
}

template <class Policy>
void add_each(std::vector<Choice>& choices, Policy Firmware::*policy, Policy last) {
  for (int value = 0; value <= static_cast<int>(last); ++value) {
    choices.emplace_back([policy, value](HddProfile& profile) {
      profile.firmware.*policy = static_cast<Policy>(value);
    });
  }
}

void scale(Bytes& size, double factor) {
  size = std::clamp(Bytes{std::llround(double(size.count()) * factor)}.round_up(kSectorSize),
                    kSectorSize, 1_GiB);
}

}  // namespace

void prepare_for_knobs(HddProfile& profile) {
  const Geometry geometry(profile);
  // Fix the skews now. Generated skews would change with the switch times, and a real drive's do
  // not.
  profile.layout = geometry.layout();
  profile.seek = {.points = SeekCurve(profile.seek, geometry.cylinders()).points()};
  if (profile.write_bus_rate == Bytes{}) {
    profile.write_bus_rate = profile.bus_rate;
  }
  for (const OverheadOf kind : kOverheads) {
    for (const auto which : kCases) {
      Duration& time = profile.overheads.*kind.*which;
      time = std::min<Duration>(time + profile.command_overhead, 1s);
    }
  }
  profile.command_overhead = {};
}

std::vector<Knob> timing_knobs(const HddProfile& profile) {
  std::vector<Knob> knobs;
  add_overhead_knobs(knobs);
  add_arm_knobs(knobs, Geometry(profile).cylinders());
  add_bus_knobs(knobs);
  return knobs;
}

Knob speed_knob() {
  return [](HddProfile& profile, double amount) {
    profile.rpm =
        std::clamp(std::round(profile.rpm * std::exp(kSpeedStep * amount)), 1000.0, 60'000.0);
  };
}

std::vector<Choice> skew_choices() {
  std::vector<Choice> choices;
  for (const int track : {0, -1, 1}) {
    for (const int cylinder : {0, -1, 1, -2, 2}) {
      choices.emplace_back([track, cylinder](HddProfile& profile) {
        for (Zone& zone : profile.layout.zones) {
          zone.track_skew = std::max(zone.track_skew + track, 0) % zone.track_sectors;
          zone.cylinder_skew = std::max(zone.cylinder_skew + cylinder, 0) % zone.track_sectors;
        }
      });
    }
  }
  return choices;
}

std::vector<Choice> policy_choices() {
  std::vector<Choice> choices;
  for (const auto policy :
       {&Firmware::write_cache, &Firmware::read_ahead_at_random, &Firmware::read_ahead_on_hit,
        &Firmware::keeps_read_data, &Firmware::partial_hits, &Firmware::zero_latency_reads,
        &Firmware::zero_latency_writes}) {
    choices.emplace_back(
        [policy](HddProfile& profile) { profile.firmware.*policy = !(profile.firmware.*policy); });
  }
  add_each(choices, &Firmware::read_ahead_stop, ReadAheadStop::kCylinder);
  add_each(choices, &Firmware::read_behind, ReadBehind::kTrack);
  add_each(choices, &Firmware::buffered_writes, BufferedWrites::kClear);
  // A drive that caches whole tracks.
  choices.emplace_back([](HddProfile& profile) {
    profile.firmware.read_behind = ReadBehind::kTrack;
    profile.firmware.read_ahead_stop = ReadAheadStop::kTrack;
  });
  for (const int segments : {1, 2, 4, 16}) {
    choices.emplace_back([segments](HddProfile& profile) { profile.buffer_segments = segments; });
  }
  for (const double factor : {0.5, 2.0, 8.0}) {
    choices.emplace_back([factor](HddProfile& profile) { scale(profile.segment_size, factor); });
    choices.emplace_back(
        [factor](HddProfile& profile) { scale(profile.firmware.read_ahead, factor); });
    choices.emplace_back([factor](HddProfile& profile) {
      scale(profile.segment_size, factor);
      scale(profile.firmware.read_ahead, factor);
    });
  }
  return choices;
}

}  // namespace prostore
