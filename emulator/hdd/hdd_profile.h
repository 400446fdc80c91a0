#pragma once

#include <map>
#include <string>

#include "emulator/hdd/firmware.h"
#include "emulator/hdd/layout.h"
#include "emulator/hdd/power.h"
#include "emulator/hdd/seek_curve.h"

namespace prostore {

// Where a profile's value comes from.
enum class Basis { kAssumed, kDerived, kPublished, kFitted };

// The controller's time for one kind of command, which depends on the command before.
struct Overhead {
  // Applies if the command starts where a previous one of the same op ended.
  Duration sequential{};
  Duration after_read{};
  Duration after_write{};
};

// The controller's times, each of which is added to the profile's command overhead.
struct Overheads {
  Overhead read_hit;
  Overhead read_miss;
  Overhead cached_write;
  Overhead media_write;
  Duration write_data{};       // Until a media write's data starts to flow, while the arm moves.
  Duration read_completion{};  // These two follow a media access.
  Duration write_completion{};
};

// A hard disk's parameters. The section "Profiles" of docs/disks.md describes each.
struct HddProfile {
  std::string name;
  std::string description;
  std::string source;

  Bytes capacity;
  double rpm = 0;
  int surfaces = 4;
  Layout layout;
  // These three generate the zones if the profile has no table of them.
  int zone_count = 16;
  int mean_sectors_per_track = 0;
  double inner_track_ratio = 0.55;

  SeekTimes seek;
  Duration inward_extra{};
  Duration outward_extra{};
  Duration write_settle{};
  Duration head_switch{};

  Duration command_overhead = 100us;
  Overheads overheads;
  Bytes bus_rate{300'000'000};  // Per second.
  Bytes write_bus_rate;         // Zero means the same as `bus_rate`.
  int buffer_segments = 16;
  Bytes segment_size = 512_KiB;
  Power power;
  Firmware firmware;

  std::map<std::string, Basis> bases;  // By key. A key that is absent is assumed.

  // Declares the profile's values other than its tables. A value is left out if the profile has a
  // table that replaces it.
  void declare(Settings& settings);
  Duration rotation() const { return scaled(1min, 1 / rpm); }
};

}  // namespace prostore
