#include "emulator/hdd/hdd_profile.h"

namespace prostore {
namespace {

constexpr Settings::Range<Duration> kShortTime{0s, 1s};

void declare_overhead(Settings& settings, const std::string& key, Overhead& overhead,
                      const std::string& command) {
  settings.declare("overhead." + key + ".sequential", overhead.sequential, kShortTime,
                   "Added before " + command + " that continues the last command");
  settings.declare("overhead." + key + ".after-read", overhead.after_read, kShortTime,
                   "Added before any other that follows a read");
  settings.declare("overhead." + key + ".after-write", overhead.after_write, kShortTime,
                   "Added before any other that follows a write");
}

}  // namespace

void HddProfile::declare(Settings& settings) {
  settings.declare("capacity", capacity, {1_MiB, kLargestSize}, "Usable size");
  settings.declare("rpm", rpm, {1000, 60'000}, "Rotations a minute");
  settings.declare("surfaces", surfaces, {1, 256}, "Recording surfaces, one head each");
  settings.declare_choice("zones.order", layout.order,
                          {"normal", "serpentine-in-zone", "serpentine"},
                          "Order of the surfaces from cylinder to cylinder");
  if (layout.zones.empty()) {
    settings.declare("zones.count", zone_count, {1, 1024}, "Zones, of equally many cylinders");
    settings.declare("zones.sectors-per-track", mean_sectors_per_track, {16, 1'000'000},
                     "Mean over all tracks, in 512-byte sectors");
    settings.declare("zones.inner-ratio", inner_track_ratio, {0.1, 1},
                     "Size of the innermost track over the outermost");
  } else {
    settings.declare_choice("zones.spares-at", layout.spare_place, {"end", "front"},
                            "Where in its group a zone's spares are");
    settings.declare("zones.slips-use-spares", layout.slips_use_spares,
                     "A slip moves sectors only as far as its group's spares");
  }

  if (seek.points.empty()) {
    settings.declare("seek.single", seek.single, kShortTime, "Seek to the next cylinder");
    settings.declare("seek.average", seek.average, kShortTime,
                     "Mean seek between random cylinders");
    settings.declare("seek.full", seek.full, kShortTime, "Seek across the whole disk");
  }
  settings.declare("seek.inward-extra", inward_extra, kShortTime,
                   "Added to a seek towards the spindle");
  settings.declare("seek.outward-extra", outward_extra, kShortTime,
                   "Added to a seek towards the outer edge");
  settings.declare("seek.write-settle", write_settle, kShortTime,
                   "Added to any head movement before a write");
  settings.declare("head-switch", head_switch, kShortTime, "Change of surface within a cylinder");

  settings.declare("command-overhead", command_overhead, kShortTime,
                   "Controller time before any command can start");
  declare_overhead(settings, "read-hit", overheads.read_hit, "a buffer hit");
  declare_overhead(settings, "read-miss", overheads.read_miss, "a media read");
  declare_overhead(settings, "cached-write", overheads.cached_write, "a cached write");
  declare_overhead(settings, "media-write", overheads.media_write, "a media write");
  settings.declare("overhead.write-data", overheads.write_data, kShortTime,
                   "Further wait for a media write's data, while the arm moves");
  settings.declare("overhead.read-completion", overheads.read_completion, kShortTime,
                   "Added after a media read");
  settings.declare("overhead.write-completion", overheads.write_completion, kShortTime,
                   "Added after a media write");
  settings.declare("bus-rate", bus_rate, {100_KiB, 1024_GiB}, "Bytes a second over the interface");
  settings.declare("write-bus-rate", write_bus_rate, {Bytes{}, 1024_GiB},
                   "The same for writes, if it differs");
  settings.declare("buffer.segments", buffer_segments, {0, 1024}, "Segments of the track buffer");
  settings.declare("buffer.segment-size", segment_size, {kSectorSize, 1_GiB},
                   "Size of each segment");
  power.declare(settings);
  firmware.declare(settings, "");
}

}  // namespace prostore
