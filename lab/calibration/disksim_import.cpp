#include "lab/calibration/disksim_import.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "core/error.h"
#include "emulator/hdd/profile_tables.h"
#include "lab/calibration/disksim_model.h"

namespace prostore {
namespace {

using disksim::File;
using disksim::milliseconds;
using disksim::Node;

constexpr std::int64_t kLargestSegment = to_sectors(1_GiB).count();

bool is_in_use(const File& file, const Node& definition) {
  return file.instantiated.empty() ||
         std::ranges::find(file.instantiated, definition.key) != file.instantiated.end();
}

const Node& choose_disk(const File& file, const std::filesystem::path& path,
                        const std::string& device, disksim::Notes& notes) {
  const Node* chosen = nullptr;
  std::vector<std::string> names;
  for (const Node& definition : file.definitions) {
    if (definition.word == "disksim_disk") {
      names.push_back(definition.key);
      const bool better =
          chosen == nullptr || (is_in_use(file, definition) && !is_in_use(file, *chosen));
      chosen = (device.empty() ? better : definition.key == device) ? &definition : chosen;
    }
  }
  if (names.empty()) {
    const auto other = std::ranges::find_if(file.definitions, [](const Node& definition) {
      return definition.word == "disksim_simpledisk" ||
             definition.word.find("mems") != std::string::npos ||
             definition.word.find("ssd") != std::string::npos || definition.word == "dm_disk";
    });
    throw InputError(
        fmt::format("{}: it has no disksim_disk block{}; give the .parv file of a hard disk",
                    path.string(), other == file.definitions.end() ? "" : ", only " + other->word));
  }
  if (chosen == nullptr) {
    throw InputError(fmt::format("{}: it has no disk \"{}\"; choose from {}", path.string(), device,
                                 fmt::join(names, ", ")));
  }
  if (device.empty() && names.size() > 1) {
    notes.push_back(fmt::format("of the disks {}, this is {}; --device chooses another",
                                fmt::join(names, ", "), chosen->key));
  }
  return *chosen;
}

// The transfer rate is that of the slowest among the disk, the buses and the controllers.
Bytes bus_rate(const File& file, const Node& disk, const std::string& bus_key) {
  Duration per_sector = milliseconds(disk.at("Bulk sector transfer time"));
  for (const Node& part : file.definitions) {
    const Node* time = !is_in_use(file, part)        ? nullptr
                       : part.word == "disksim_bus"  ? part.find(bus_key)
                       : part.word == "disksim_ctlr" ? part.find("Bulk sector transfer time")
                                                     : nullptr;
    per_sector = std::max(per_sector, time == nullptr ? Duration{} : milliseconds(*time));
  }
  return kSectorSize * Duration{1s}.count() / std::clamp<Duration>(per_sector, 1ns, 5ms).count();
}

bool is_on(const Node& disk, const std::string& key) { return disk.at(key).integer(0, 2) != 0; }

void import_overheads(const Node& disk, HddProfile& profile) {
  const double scale = disk.at("Time scale for overheads").number(0, 100);
  const auto time = [&](const std::string& key) {
    return std::min<Duration>(scaled(milliseconds(disk.at(key)), scale), 100ms);
  };
  const auto overhead = [&](const std::string& kind, Duration extra) {
    const Duration after_read = time(kind + " over. after read") + extra;
    const Duration after_write = time(kind + " over. after write") + extra;
    return Overhead{kind.starts_with("Read") ? after_read : after_write, after_read, after_write};
  };
  const bool disconnects = !is_on(disk, "Never disconnect");
  const Duration prepare = time("Data preparation overhead");
  const Duration reselect = disconnects ? time("First reselect overhead") : Duration{};
  const Duration read_done = time("Read completion overhead");
  const Duration write_done = time("Write completion overhead");

  profile.command_overhead = time("Per-request overhead time");
  Overheads& overheads = profile.overheads;
  overheads = {.read_hit = overhead("Read hit", prepare + read_done),
               .read_miss = overhead("Read miss", {}),
               .cached_write = overhead("Write hit", prepare + write_done),
               .media_write = overhead("Write miss", {}),
               .write_data = prepare,
               .read_completion = prepare + read_done,
               .write_completion = reselect + write_done};
  // A hit after a read was measured on a sequential stream. Any other hit has to search the buffer,
  // as one after a write does.
  overheads.read_hit.after_read =
      std::max(overheads.read_hit.after_read, overheads.read_hit.after_write);
  // With this option the drive starts its seek, releases the bus, and asks for the data later.
  if (is_on(disk, "Extra write disconnect")) {
    const Duration seek_delay = time("Extradisc seek delta");
    const Duration before_seek = time("Extradisc command overhead") + seek_delay;
    overheads.media_write = {before_seek, before_seek, before_seek};
    overheads.write_data =
        std::max(time("Extradisc disconnect overhead") + time("Extradisc inter-disconnect delay") +
                     reselect + prepare - seek_delay,
                 Duration{});
    overheads.write_completion = time("Other reselect overhead") + write_done;
  }
}

void import_buffer(const Node& disk, HddProfile& profile) {
  Firmware& firmware = profile.firmware;
  const bool caches = is_on(disk, "Enable caching in buffer");
  const bool separate = is_on(disk, "Use separate write segment");
  const auto segments = static_cast<int>(disk.at("Number of buffer segments").integer(0, 1024));
  const Sectors segment{disk.at("Segment size (in blks)").integer(1, kLargestSegment)};
  profile.buffer_segments =
      !caches ? 0 : std::max(segments - (separate ? 1 : 0), std::min(segments, 1));
  profile.segment_size = to_bytes(segment);

  constexpr std::array kStops{ReadAheadStop::kNone, ReadAheadStop::kTrack, ReadAheadStop::kCylinder,
                              ReadAheadStop::kNone, ReadAheadStop::kNextTrack};
  const std::int64_t prefetch = disk.at("Buffer continuous read").integer(0, 4);
  const Sectors read_ahead{disk.at("Maximum read-ahead (blks)").integer(0, kLargestSegment)};
  firmware.read_ahead =
      prefetch == 0 || !caches ? Bytes{} : to_bytes(std::min(read_ahead, segment));
  firmware.read_ahead_stop = kStops[prefetch];
  firmware.keeps_read_data = disk.at("Read-ahead over requested").integer(-1, 1) == 0;
  // Read-ahead that may replace sent data goes on as soon as a hit makes room.
  firmware.read_ahead_on_hit = is_on(disk, "Read-ahead on idle hit") || !firmware.keeps_read_data;
  // To stay a track ahead of every read, a segment must hold a whole track. A drive with smaller
  // segments reads ahead only once it sees a sequential stream.
  firmware.read_ahead_at_random = firmware.read_ahead_stop != ReadAheadStop::kNextTrack ||
                                  segment >= Sectors{profile.layout.zones.back().track_sectors};
  // A drive that reads ahead by tracks and also reads behind caches whole tracks.
  if (is_on(disk, "Read any free blocks")) {
    const bool by_tracks = firmware.read_ahead_stop == ReadAheadStop::kTrack ||
                           firmware.read_ahead_stop == ReadAheadStop::kNextTrack;
    firmware.read_behind = by_tracks ? ReadBehind::kTrack : ReadBehind::kPassing;
    firmware.read_ahead_stop = by_tracks ? ReadAheadStop::kTrack : firmware.read_ahead_stop;
  }
  firmware.zero_latency_reads = is_on(disk, "Immediate buffer read");
  firmware.zero_latency_writes = is_on(disk, "Immediate buffer write");
  firmware.buffered_writes = !caches || !is_on(disk, "Allow read hits on write data")
                                 ? BufferedWrites::kBypass
                             : separate ? BufferedWrites::kSeparate
                                        : BufferedWrites::kShared;
  // DiskSim's watermark may be a fraction of a segment, while ours is a fraction of the request. In
  // that case it is rounded to none of the request or all of it.
  const double watermark = disk.at("High (read) water mark").number(0, 1);
  firmware.read_watermark =
      is_on(disk, "Set watermark by reqsize") || watermark == 0 ? watermark : 1;

  firmware.write_cache = is_on(disk, "Fast write level");
  firmware.write_cache_entries =
      static_cast<int>(disk.at("Maximum number of write segments").integer(1, 1024));
  firmware.write_cache_size =
      std::clamp(profile.segment_size * firmware.write_cache_entries, 4_KiB, 4_GiB);
}

// DiskSim 4.0 manual, "Scheduling policy". Each of its many policies gets the nearest of ours.
void import_queue(const Node& disk, Firmware& firmware, disksim::Notes& notes) {
  firmware.queue_depth =
      std::clamp(static_cast<int>(disk.at("Max queue length").integer(0, 1'000'000)), 1, 1024);
  const std::int64_t policy = disk.at("Scheduler").at("Scheduling policy").integer(1, 27);
  constexpr int kSstfByBlock = 4;
  constexpr int kSstfByCylinder = 7;
  constexpr int kFirstSptf = 8;
  const bool vscan = policy >= 17 && policy <= 19;
  const bool aged = policy >= 11 && policy <= 16;
  const bool nearest = policy == kSstfByBlock || policy == kSstfByCylinder || vscan;
  firmware.queue_ageing = aged ? Firmware{}.queue_ageing : 0;
  firmware.queue_policy = policy == 1           ? QueuePolicy::kFcfs
                          : nearest             ? QueuePolicy::kSstf
                          : policy < kFirstSptf ? QueuePolicy::kCLook
                                                : QueuePolicy::kSptf;
  if (policy != 1) {
    notes.push_back(
        fmt::format("scheduling policy {} has become the nearest queue.policy", policy));
  }
}

}  // namespace

Import import_disksim(const std::filesystem::path& path, const std::string& device) {
  const File file = disksim::read_file(path);
  Import result;
  HddProfile& profile = result.profile;
  const Node& disk = choose_disk(file, path, device, result.notes);
  profile.name = path.stem();
  profile.description = disk.key;
  profile.source = "The DiskSim parameter file " + path.filename().string();

  disksim::import_layout(disk.at("Model"), profile, result.notes);
  disksim::import_mechanics(disk.at("Model"), profile, result.notes);
  import_overheads(disk, profile);
  import_buffer(disk, profile);
  import_queue(disk, profile.firmware, result.notes);
  profile.bus_rate = bus_rate(file, disk, "Read block transfer time");
  profile.write_bus_rate = bus_rate(file, disk, "Write block transfer time");

  Settings settings;
  profile.declare(settings);
  for (const Setting& setting : settings.all()) {
    profile.bases.try_emplace(setting.key, Basis::kPublished);
  }
  for (const ProfileTable& table : profile_tables()) {
    profile.bases[table.key] = Basis::kPublished;
  }
  for (const char* key : {"buffer.partial-hits", "buffer.write-watermark", "queue.ageing"}) {
    profile.bases[key] = Basis::kAssumed;
  }
  result.ignored = disksim::unused_parameters(file);
  result.inputs = file.paths;
  if (const Node* curve = disk.at("Model").at("Mechanical Model").find("Full seek curve")) {
    result.inputs.push_back(curve->file.parent_path() / curve->word);
  }
  return result;
}

}  // namespace prostore
