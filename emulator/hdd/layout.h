#pragma once

#include <cstdint>
#include <vector>

#include "core/units.h"

namespace prostore {

// How the tracks of a cylinder follow each other. A serpentine reverses the surfaces on every other
// cylinder, so that a cylinder switch needs no head switch.
enum class TrackOrder { kNormal, kSerpentineInZone, kSerpentine };
enum class SparePlace { kEnd, kFront };

// A position counts a zone's physical sectors in track order, spares and defects included.
using Position = std::int64_t;

// Bad sectors that the format stepped over, which moves the later ones along.
struct Slip {
  Position position;
  Sectors length;
};

// Bad sectors whose data is kept elsewhere in the zone.
struct Remap {
  Position position;
  Sectors length;
  Position replacement;
};

// Cylinders whose tracks are equally long.
struct Zone {
  int first_cylinder = 0;
  Sectors length;  // Logical sectors.
  int track_sectors = 0;
  // The angle of its first track from the index mark. This and the skews are in sectors.
  int first_slot = 0;
  int track_skew = 0;
  int cylinder_skew = 0;
  Sectors reserved;     // Usable sectors ahead of the first logical one.
  Sectors spare_group;  // Each run of this many positions has `spares`. Zero: there are no runs.
  Sectors spares;
  std::vector<Slip> slips;  // This and `remaps` are sorted by position.
  std::vector<Remap> remaps;
};

// Where a drive keeps its logical sectors.
struct Layout {
  TrackOrder order = TrackOrder::kNormal;
  SparePlace spare_place = SparePlace::kEnd;
  bool slips_use_spares = true;  // Else a slip moves the whole rest of the zone along.
  std::vector<Zone> zones;
};

}  // namespace prostore
