#include "emulator/geometry.h"

#include <cmath>

namespace prostore {
namespace {

// Tracks shrink linearly from the outermost zone to the innermost.
int track_sectors_of(int zone, const Profile& profile) {
  const double inwards = profile.zone_count == 1 ? 0.5 : double(zone) / (profile.zone_count - 1);
  const double outermost = 2 * profile.mean_sectors_per_track / (1 + profile.inner_track_ratio);
  return static_cast<int>(std::lround(outermost * (1 - inwards * (1 - profile.inner_track_ratio))));
}

int skew_for(Duration movement, int track_sectors, const Profile& profile) {
  return static_cast<int>((movement + profile.write_settle) * track_sectors / profile.rotation()) +
         1;
}

}  // namespace

std::int64_t Geometry::cylinders_needed(const Profile& profile) {
  const Bytes cylinder = kSectorSize * profile.mean_sectors_per_track * profile.surfaces;
  return profile.capacity.round_up(cylinder) / cylinder;
}

Geometry::Geometry(const Profile& profile) : surfaces_(profile.surfaces) {
  const std::int64_t cylinders = cylinders_needed(profile);
  const Lba end = Lba::at(profile.capacity);
  Lba start;
  for (int index = 0; index < profile.zone_count && start < end; ++index) {
    const int sectors = track_sectors_of(index, profile);
    Zone zone{.start = start,
              .first_cylinder = cylinders_,
              .track_sectors = sectors,
              .first_slot = 0,
              .track_skew = skew_for(profile.head_switch, sectors, profile),
              .cylinder_skew =
                  skew_for(std::max(profile.single_seek, profile.head_switch), sectors, profile)};
    if (index > 0) {
      const Location last = locate(start - Sectors{1});
      const std::int64_t end_slot = (last.slot + 1LL) * sectors / last.track_sectors + 1;
      zone.first_slot = static_cast<int>((end_slot + zone.cylinder_skew) % sectors);
    }
    zones_.push_back(zone);
    cylinders_ = static_cast<int>(cylinders * (index + 1) / profile.zone_count);
    start = start + Sectors{sectors} * surfaces_ * (cylinders_ - zone.first_cylinder);
  }
  // The innermost zone takes up what rounding left over.
  cylinders_ = locate(end - Sectors{1}).track.cylinder + 1;
}

Location Geometry::locate(Lba lba) const {
  const Zone& zone = *std::prev(std::ranges::upper_bound(zones_, lba, {}, &Zone::start));
  const std::int64_t track = (lba - zone.start).count() / zone.track_sectors;
  const std::int64_t sector = (lba - zone.start).count() % zone.track_sectors;
  const std::int64_t cylinder = track / surfaces_;
  const std::int64_t skew =
      zone.first_slot + cylinder * zone.cylinder_skew + (track - cylinder) * zone.track_skew;
  return {.track = {.cylinder = zone.first_cylinder + static_cast<int>(cylinder),
                    .surface = static_cast<int>(track % surfaces_)},
          .track_sectors = zone.track_sectors,
          .sector = static_cast<int>(sector),
          .slot = static_cast<int>((skew + sector) % zone.track_sectors)};
}

}  // namespace prostore
