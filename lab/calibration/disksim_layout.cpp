#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/error.h"
#include "emulator/hdd/geometry.h"
#include "emulator/hdd/profile_tables.h"
#include "lab/calibration/disksim_model.h"

namespace prostore::disksim {
namespace {

constexpr std::int64_t kMostSectors = std::int64_t{1} << 40;
constexpr std::int64_t kLongestTrack = 1'000'000;
// Real drives keep less than this fraction of their zones as undeclared spares.
constexpr double kMostHiddenSpares = 0.05;

// DiskSim 4.0 manual, "Sparing scheme used".
enum class Sparing {
  kNone,
  kTracksPerZone,
  kSectorsPerCylinder,
  kSectorsPerTrack,
  kSectorsPerCylinderSlipToEnd,
  kSectorsAtCylinderFront,
  kSectorsAtCylinderFrontSlipToEnd,
  kSectorsAtDiskEnd,
  kSectorsPerRange,
  kSectorsPerZone,
  kSectorsPerZoneSlipToEnd,
};

class ZoneReader {
 public:
  ZoneReader(const Node& layout, int surfaces)
      : sparing_(static_cast<Sparing>(layout.at("Sparing scheme used").integer(0, 10))),
        surfaces_(surfaces),
        range_(layout.at("Rangesize for sparing").integer(0, Geometry::kMaxCylinders)),
        skew_units_(layout.find("Skew units")) {}

  bool slips_use_spares() const {
    return sparing_ != Sparing::kSectorsPerCylinderSlipToEnd &&
           sparing_ != Sparing::kSectorsAtDiskEnd &&
           sparing_ != Sparing::kSectorsAtCylinderFrontSlipToEnd &&
           sparing_ != Sparing::kSectorsPerZoneSlipToEnd;
  }
  SparePlace spare_place() const {
    return sparing_ == Sparing::kSectorsAtCylinderFront ||
                   sparing_ == Sparing::kSectorsAtCylinderFrontSlipToEnd
               ? SparePlace::kFront
               : SparePlace::kEnd;
  }

  Zone read(const Node& block) const {
    Zone zone;
    const std::int64_t first =
        block.at("First cylinder number").integer(0, Geometry::kMaxCylinders);
    const std::int64_t last =
        block.at("Last cylinder number").integer(first, Geometry::kMaxCylinders);
    zone.first_cylinder = static_cast<int>(first);
    zone.track_sectors = static_cast<int>(block.at("Blocks per track").integer(1, kLongestTrack));
    zone.first_slot = angle(block, "Offset of first block", zone);
    zone.track_skew = angle(block, "Skew for track switch", zone);
    zone.cylinder_skew = angle(block, "Skew for cylinder switch", zone);
    zone.reserved = Sectors{block.at("Empty space at zone front").integer(0, kMostSectors)};

    // With spare tracks, spares and defects are counted in tracks.
    const Sectors unit{sparing_ == Sparing::kTracksPerZone ? zone.track_sectors : 1};
    const Sectors slipped = read_defects(block, unit, zone);
    const Sectors spares = unit * block.at("Number of spares").integer(0, kMostSectors);
    const Sectors cylinder = Sectors{zone.track_sectors} * surfaces_;
    const Sectors positions = cylinder * (last - first + 1);
    zone.spare_group = spare_group(cylinder);
    zone.spares = zone.spare_group == Sectors{} ? Sectors{} : spares;

    const Sectors all_spares =
        zone.spare_group != Sectors{}
            ? spares * std::min(positions / zone.spare_group, kLongestTrack * 8)
        : sparing_ == Sparing::kNone ? Sectors{}
                                     : spares;
    zone.length =
        positions - all_spares - zone.reserved - (slips_use_spares() ? Sectors{} : slipped);
    if (zone.length <= Sectors{} || zone.length > Sectors{kMostSectors}) {
      block.refuse("this zone's spares and empty space leave no sensible size; check its numbers");
    }
    return zone;
  }

 private:
  Sectors spare_group(Sectors cylinder) const {
    switch (sparing_) {
      case Sparing::kSectorsPerTrack:
        return cylinder / surfaces_;
      case Sparing::kSectorsPerRange:
        return cylinder * range_;
      case Sparing::kSectorsPerCylinder:
      case Sparing::kSectorsPerCylinderSlipToEnd:
      case Sparing::kSectorsAtCylinderFront:
      case Sparing::kSectorsAtCylinderFrontSlipToEnd:
        return cylinder;
      default:
        return {};
    }
  }

  int angle(const Node& block, const std::string& key, const Zone& zone) const {
    const Node* own_units = block.find("Skew units");
    const Node* units = own_units != nullptr ? own_units : skew_units_;
    const Node* value = block.find(key);
    const double per_unit =
        units != nullptr && units->word == "revolutions" ? zone.track_sectors : 1;
    const std::int64_t sectors =
        value == nullptr ? 0
                         : std::llround(value->number(-kLongestTrack, kLongestTrack) * per_unit);
    return static_cast<int>((sectors % zone.track_sectors + zone.track_sectors) %
                            zone.track_sectors);
  }

  // Adds the zone's remaps and slips, and returns the number of slipped sectors. Real files list
  // defects in any order, and some twice.
  static Sectors read_defects(const Node& block, Sectors unit, Zone& zone) {
    const auto position = [unit](const Node& node) {
      return node.integer(0, kMostSectors) * unit.count();
    };
    std::map<Position, Position> remaps;
    const std::vector<Node>& pairs = block.at("defects").children;
    if (pairs.size() % 2 != 0) {
      block.at("defects").refuse("defects come in pairs, the bad place and its replacement");
    }
    for (std::size_t index = 0; index < pairs.size(); index += 2) {
      remaps[position(pairs[index])] = position(pairs[index + 1]);
    }
    for (const auto& [bad, replacement] : remaps) {
      if (bad != replacement) {
        zone.remaps.push_back({bad, unit, replacement});
      }
    }
    std::set<Position> slips;
    for (const Node& slip : block.at("slips").children) {
      slips.insert(position(slip));
    }
    for (const Position slip : slips) {
      if (zone.slips.empty() ||
          zone.slips.back().position + zone.slips.back().length.count() != slip) {
        zone.slips.push_back({slip, Sectors{}});
      }
      zone.slips.back().length += unit;
    }
    return unit * std::ssize(slips);
  }

  Sparing sparing_;
  int surfaces_;
  std::int64_t range_;
  const Node* skew_units_;
};

void choose_capacity(const Node& model, HddProfile& profile, Notes& notes) {
  Sectors room;
  for (const Zone& zone : profile.layout.zones) {
    room += zone.length;
  }
  Sectors capacity{model.at("Block count").integer(to_sectors(1_MiB).count(), kMostSectors)};
  if (capacity > room * 2) {
    model.at("Block count")
        .refuse(fmt::format(
            "the zones hold only {} of these sectors; check the count, and that no zone is missing",
            room.count()));
  }
  if (capacity > room) {
    notes.push_back(fmt::format(
        "the zones hold {} sectors of the block count's {}, so the last zone is made longer",
        room.count(), capacity.count()));
    profile.layout.zones.back().length += capacity - room;
  } else if (double(capacity.count()) < double(room.count()) * (1 - kMostHiddenSpares)) {
    notes.push_back(fmt::format(
        "the zones hold {} sectors, far above the block count of {}, so that is the capacity",
        room.count(), capacity.count()));
    capacity = room;
  }
  profile.capacity = to_bytes(capacity);
}

}  // namespace

void import_layout(const Node& model, HddProfile& profile, Notes& notes) {
  const Node& layout = model.at("Layout Model");
  if (layout.word != "dm_layout_g1") {
    layout.refuse(
        fmt::format("the layout {} cannot be represented; only dm_layout_g1 can", layout.word));
  }
  profile.surfaces = static_cast<int>(model.at("Number of data surfaces").integer(1, 256));
  profile.layout.order =
      static_cast<TrackOrder>(layout.at("LBN-to-PBN mapping scheme").integer(0, 2));
  const ZoneReader reader(layout, profile.surfaces);
  profile.layout.spare_place = reader.spare_place();
  profile.layout.slips_use_spares = reader.slips_use_spares();

  const Node& zones = layout.at("Zones");
  std::int64_t last_cylinder = -1;
  for (const Node& zone : zones.children) {
    if (profile.layout.zones.emplace_back(reader.read(zone)).first_cylinder <= last_cylinder) {
      notes.push_back(fmt::format("{}: this zone overlaps the one before; check their cylinders",
                                  zone.origin()));
    }
    last_cylinder = zone.at("Last cylinder number").integer(0, Geometry::kMaxCylinders);
  }
  if (profile.layout.zones.empty()) {
    zones.refuse("the list of zones is empty");
  }
  choose_capacity(model, profile, notes);
  with_error_context(zones.origin(), [&] { check_layout(profile.layout, profile.surfaces); });
}

}  // namespace prostore::disksim
