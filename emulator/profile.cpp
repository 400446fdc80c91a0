#include "emulator/profile.h"

#include <fmt/format.h>

#include <array>

#include "core/error.h"
#include "core/xml.h"
#include "emulator/geometry.h"
#include "emulator/seek_curve.h"

namespace prostore {
namespace {

constexpr XmlFormat kProfileFormat{.root = "disk", .version = 1};
constexpr std::string_view kBasisSuffix = ".basis";
constexpr std::array kRequiredKeys = {"capacity",    "rpm",          "zones.sectors-per-track",
                                      "seek.single", "seek.average", "seek.full",
                                      "head-switch"};

const std::vector<std::string>& basis_names() {
  static const std::vector<std::string> names = {"assumed", "derived", "published"};
  return names;
}

void apply_basis(const Assignment& assignment, Profile& profile, const Settings& settings) {
  const std::string key = assignment.key.substr(0, assignment.key.size() - kBasisSuffix.size());
  if (settings.find(key) == nullptr) {
    throw InputError(fmt::format("{}: \"{}\" is not a value of a profile, so it has no basis",
                                 assignment.origin, key));
  }
  Settings basis;
  basis.declare_choice(assignment.key, profile.bases[key], basis_names(), "");
  basis.apply(assignment);
}

// Checks what no single value shows. `origins` has the place of each key that the file sets.
void check_consistency(const Profile& profile, const std::map<std::string, std::string>& origins) {
  const auto [lowest, highest] =
      SeekCurve::possible_averages(profile.single_seek, profile.full_seek);
  if (profile.full_seek < profile.single_seek) {
    throw InputError(fmt::format("{}: seek.full is shorter than seek.single; swap or correct them",
                                 origins.at("seek.full")));
  }
  if (profile.average_seek < lowest || profile.average_seek > highest) {
    throw InputError(fmt::format(
        "{}: no seek curve from {} to {} averages {}; give seek.average from {:.2f}ms to {:.2f}ms",
        origins.at("seek.average"), to_text(profile.single_seek), to_text(profile.full_seek),
        to_text(profile.average_seek), to_milliseconds(lowest), to_milliseconds(highest)));
  }
  const std::int64_t cylinders = Geometry::cylinders_needed(profile);
  if (cylinders < profile.zone_count || cylinders > Geometry::kMaxCylinders) {
    throw InputError(fmt::format(
        "{}: this capacity makes {} cylinders, and {} to {} are possible; change capacity, "
        "surfaces or zones",
        origins.at("capacity"), cylinders, profile.zone_count, Geometry::kMaxCylinders));
  }
}

}  // namespace

std::string to_text(Basis basis) { return basis_names()[static_cast<std::size_t>(basis)]; }

void Firmware::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "buffer.read-ahead", read_ahead, {Bytes{}, 1_GiB},
                   "How far the drive reads on after a read, up to one segment");
  settings.declare(prefix + "write-cache.enabled", write_cache,
                   "Acknowledge writes before they reach the media");
  settings.declare(prefix + "write-cache.size", write_cache_size, {4_KiB, 4_GiB},
                   "Data that the write cache holds");
  settings.declare(prefix + "write-cache.entries", write_cache_entries, {1, 8192},
                   "Separate writes that the write cache holds");
  settings.declare(prefix + "queue.depth", queue_depth, {1, 1024},
                   "Commands that the drive accepts at once");
  settings.declare_choice(prefix + "queue.policy", queue_policy, {"fcfs", "sptf"},
                          "fcfs (arrival order) or sptf (shortest positioning time first)");
  settings.declare(prefix + "queue.ageing", queue_ageing, {0, 1},
                   "Share of its wait that sptf takes off a command's positioning time");
}

void Profile::declare(Settings& settings) {
  settings.declare("capacity", capacity, {1_MiB, kLargestSize}, "Usable size");
  settings.declare("rpm", rpm, {1000, 60'000}, "Rotations a minute");
  settings.declare("surfaces", surfaces, {1, 256}, "Recording surfaces, one head each");
  settings.declare("zones.count", zone_count, {1, 1024}, "Zones, of equally many cylinders");
  settings.declare("zones.sectors-per-track", mean_sectors_per_track, {16, 1'000'000},
                   "Mean over all tracks, in 512-byte sectors");
  settings.declare("zones.inner-ratio", inner_track_ratio, {0.1, 1},
                   "Size of the innermost track over the outermost");
  settings.declare("seek.single", single_seek, {0s, 1s}, "Seek to the next cylinder");
  settings.declare("seek.average", average_seek, {0s, 1s}, "Mean seek between random cylinders");
  settings.declare("seek.full", full_seek, {0s, 1s}, "Seek across the whole disk");
  settings.declare("seek.write-settle", write_settle, {0s, 1s},
                   "Added to any head movement before a write");
  settings.declare("head-switch", head_switch, {0s, 1s}, "Change of surface within a cylinder");
  settings.declare("command-overhead", command_overhead, {0s, 1s},
                   "Controller time before a command can start");
  settings.declare("bus-rate", bus_rate, {100_KiB, 1024_GiB}, "Bytes a second over the interface");
  settings.declare("buffer.segments", buffer_segments, {1, 1024}, "Segments of the track buffer");
  settings.declare("buffer.segment-size", segment_size, {4_KiB, 1_GiB}, "Size of each segment");
  firmware.declare(settings, "");
}

Profile parse_profile(std::string_view xml, std::string_view file_name) {
  Profile profile{.name = std::filesystem::path(file_name).stem()};
  Settings settings;
  settings.declare("name", profile.name, "");
  settings.declare("description", profile.description, "");
  settings.declare("source", profile.source, "");
  profile.declare(settings);

  std::map<std::string, std::string> origins;
  for (const Assignment& assignment : parse_xml(xml, file_name, kProfileFormat)) {
    origins[assignment.key] = assignment.origin;
    if (assignment.key.ends_with(kBasisSuffix)) {
      apply_basis(assignment, profile, settings);
    } else {
      settings.apply(assignment);
    }
  }
  for (const char* key : kRequiredKeys) {
    if (!origins.contains(key)) {
      throw InputError(fmt::format(
          "{}:1: {} is missing; `prostore disk show nearline-8t --xml` prints a whole profile",
          file_name, key));
    }
  }
  check_consistency(profile, origins);
  return profile;
}

}  // namespace prostore
