#pragma once

#include <vector>

#include "emulator/hdd/hdd_profile.h"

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
  int sector = 0;  // Counted from the track's first.
  int slot = 0;    // Counted from the spindle's index mark, so with skew.
  int run = 0;     // How many logical sectors, from this one, lie side by side on the track.
};

// Maps logical sectors to the platters: around a track, down a cylinder, then inwards.
class Geometry {
 public:
  static constexpr int kMaxCylinders = 100'000'000;
  // Gives the number of cylinders for a profile that has no table of zones.
  static std::int64_t cylinders_needed(const HddProfile& profile);

  // Without a table, tracks shrink evenly from zone to zone, and each is skewed just enough for the
  // head to get there without losing a rotation.
  explicit Geometry(const HddProfile& profile);

  // A sector past the capacity is located as if the innermost zone went on without end.
  Location locate(Lba lba) const;

  int cylinders() const { return cylinders_; }
  int surfaces() const { return surfaces_; }
  const Layout& layout() const { return layout_; }
  Lba zone_start(std::size_t zone) const { return starts_[zone]; }

 private:
  // Logical sectors at consecutive positions.
  struct Stretch {
    Position position;
    std::int64_t length;
  };

  // From this usable sector of a zone on, its slips have moved sectors by this much.
  struct Shift {
    std::int64_t from;
    std::int64_t by;
  };

  void generate_zones(const HddProfile& profile);
  Stretch skip_spares(const Zone& zone, std::int64_t usable) const;
  Stretch skip_slips(std::size_t index, std::int64_t usable) const;
  static Stretch follow_remaps(const Zone& zone, Stretch stretch);

  int surfaces_;
  int cylinders_ = 0;
  Layout layout_;
  std::vector<Lba> starts_;  // This and `shifts_` have one entry for each zone.
  std::vector<std::vector<Shift>> shifts_;
};

}  // namespace prostore
