#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/settings.h"
#include "core/units.h"

namespace prostore {

enum class QueuePolicy { kFcfs, kSptf };

// The part of a drive that can be changed while it runs.
struct Firmware {
  Bytes read_ahead = 256_KiB;
  bool write_cache = false;
  Bytes write_cache_size = 4_MiB;
  int write_cache_entries = 64;
  int queue_depth = 32;
  QueuePolicy queue_policy = QueuePolicy::kSptf;
  double queue_ageing = 0.01;

  void declare(Settings& settings, const std::string& prefix);
};

// Where a profile's value comes from.
enum class Basis { kAssumed, kDerived, kPublished };
std::string to_text(Basis basis);

// A drive's parameters. docs/disks.md describes each.
struct Profile {
  std::string name;
  std::string description;
  std::string source;

  Bytes capacity;
  double rpm = 0;
  int surfaces = 4;
  int zone_count = 16;
  int mean_sectors_per_track = 0;
  double inner_track_ratio = 0.55;

  Duration single_seek{};
  Duration average_seek{};
  Duration full_seek{};
  Duration write_settle{};
  Duration head_switch{};

  Duration command_overhead = 100us;
  Bytes bus_rate{300'000'000};  // Per second.
  int buffer_segments = 16;
  Bytes segment_size = 512_KiB;
  Firmware firmware;

  std::map<std::string, Basis> bases;  // By key. A key that is absent is assumed.

  void declare(Settings& settings);
  Duration rotation() const { return scaled(1min, 1 / rpm); }
};

// Throws InputError with the file and line.
Profile parse_profile(std::string_view xml, std::string_view file_name);

}  // namespace prostore
