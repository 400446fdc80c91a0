#pragma once

#include <vector>

#include "emulator/profile.h"

namespace prostore {

struct Track {
  int cylinder = 0;
  int surface = 0;

  bool operator==(const Track&) const = default;
};

// Where a sector is on the platters.
struct Location {
  Track track;
  int track_sectors = 0;
  int sector = 0;  // Counted from the track's first logical sector.
  int slot = 0;    // Counted from the spindle's index mark, so with skew.
};

// The layout of logical sectors: around a track, down a cylinder, then inwards. Each track starts
// just far enough round from the last for the head to get there without losing a rotation.
class Geometry {
 public:
  struct Zone {
    Lba start;
    int first_cylinder;
    int track_sectors;
    int first_slot;
    int track_skew;
    int cylinder_skew;
  };

  static constexpr int kMaxCylinders = 100'000'000;
  static std::int64_t cylinders_needed(const Profile& profile);

  explicit Geometry(const Profile& profile);

  Location locate(Lba lba) const;
  int cylinders() const { return cylinders_; }
  const std::vector<Zone>& zones() const { return zones_; }

 private:
  int surfaces_;
  int cylinders_ = 0;
  std::vector<Zone> zones_;
};

}  // namespace prostore
