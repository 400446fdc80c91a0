#include "emulator/hdd/geometry.h"

#include <cmath>
#include <limits>

namespace prostore {
namespace {

constexpr std::int64_t kEndless = std::numeric_limits<std::int64_t>::max() / 2;

int track_sectors_of(int zone, const HddProfile& profile) {
  const double inwards = profile.zone_count == 1 ? 0.5 : double(zone) / (profile.zone_count - 1);
  const double outermost = 2 * profile.mean_sectors_per_track / (1 + profile.inner_track_ratio);
  return static_cast<int>(std::lround(outermost * (1 - inwards * (1 - profile.inner_track_ratio))));
}

int skew_for(Duration movement, int track_sectors, const HddProfile& profile) {
  const Duration needed = movement + profile.write_settle;
  return static_cast<int>(needed * track_sectors / profile.rotation()) + 1;
}

}  // namespace

std::int64_t Geometry::cylinders_needed(const HddProfile& profile) {
  const Bytes cylinder = kSectorSize * profile.mean_sectors_per_track * profile.surfaces;
  return profile.capacity.round_up(cylinder) / cylinder;
}

Geometry::Geometry(const HddProfile& profile)
    : surfaces_(profile.surfaces), layout_(profile.layout) {
  Lba start;
  for (const Zone& zone : layout_.zones) {
    starts_.push_back(start);
    start = start + zone.length;
    std::vector<Shift>& shifts = shifts_.emplace_back();
    std::int64_t slipped = 0;
    for (const Slip& slip : zone.slips) {
      shifts.push_back({slip.position - slipped, slipped + slip.length.count()});
      slipped = shifts.back().by;
    }
  }
  if (layout_.zones.empty()) {
    generate_zones(profile);
  }
  cylinders_ = locate(Lba::at(profile.capacity) - Sectors{1}).track.cylinder + 1;
}

void Geometry::generate_zones(const HddProfile& profile) {
  const std::int64_t cylinders = cylinders_needed(profile);
  const Lba end = Lba::at(profile.capacity);
  const Duration next_cylinder = std::max(SeekCurve(profile.seek, 2).time(1), profile.head_switch);
  Lba start;
  for (int index = 0; index < profile.zone_count && start < end; ++index) {
    const int sectors = track_sectors_of(index, profile);
    const std::int64_t first = cylinders * index / profile.zone_count;
    const std::int64_t next = cylinders * (index + 1) / profile.zone_count;
    Zone zone{.first_cylinder = static_cast<int>(first),
              .length = Sectors{sectors} * surfaces_ * (next - first),
              .track_sectors = sectors,
              .track_skew = skew_for(profile.head_switch, sectors, profile),
              .cylinder_skew = skew_for(next_cylinder, sectors, profile)};
    if (index > 0) {
      const Location last = locate(start - Sectors{1});
      const std::int64_t end_slot = (last.slot + 1LL) * sectors / last.track_sectors + 1;
      zone.first_slot = static_cast<int>((end_slot + zone.cylinder_skew) % sectors);
    }
    starts_.push_back(start);
    start = start + zone.length;
    shifts_.emplace_back();
    layout_.zones.push_back(std::move(zone));
  }
  layout_.zones.back().length = end - starts_.back();
}

Geometry::Stretch Geometry::skip_spares(const Zone& zone, std::int64_t usable) const {
  if (zone.spare_group == Sectors{}) {
    return {usable, kEndless};
  }
  const std::int64_t per_group = (zone.spare_group - zone.spares).count();
  const std::int64_t ahead = layout_.spare_place == SparePlace::kFront ? zone.spares.count() : 0;
  return {usable / per_group * zone.spare_group.count() + ahead + usable % per_group,
          per_group - usable % per_group};
}

Geometry::Stretch Geometry::skip_slips(std::size_t index, std::int64_t usable) const {
  const Zone& zone = layout_.zones[index];
  Stretch stretch = skip_spares(zone, usable);
  auto slip = zone.slips.begin();
  if (zone.spare_group == Sectors{}) {
    const std::vector<Shift>& shifts = shifts_[index];
    const auto next = std::ranges::upper_bound(shifts, usable, {}, &Shift::from);
    stretch.position += next == shifts.begin() ? 0 : std::prev(next)->by;
    slip += next - shifts.begin();
  } else if (layout_.slips_use_spares) {
    const Position group = stretch.position - stretch.position % zone.spare_group.count();
    slip = std::ranges::lower_bound(zone.slips, group, {}, &Slip::position);
    for (; slip != zone.slips.end() && slip->position <= stretch.position; ++slip) {
      stretch.position += slip->length.count();
    }
  } else {
    for (; slip != zone.slips.end() && slip->position <= stretch.position; ++slip) {
      stretch = skip_spares(zone, usable += slip->length.count());
    }
  }
  if (slip != zone.slips.end()) {
    stretch.length = std::min(stretch.length, slip->position - stretch.position);
  }
  return stretch;
}

Geometry::Stretch Geometry::follow_remaps(const Zone& zone, Stretch stretch) {
  const auto remap =
      std::ranges::upper_bound(zone.remaps, stretch.position, {},
                               [](const Remap& bad) { return bad.position + bad.length.count(); });
  if (remap == zone.remaps.end()) {
    return stretch;
  }
  const std::int64_t within = stretch.position - remap->position;
  return within < 0 ? Stretch{stretch.position, std::min(stretch.length, -within)}
                    : Stretch{remap->replacement + within,
                              std::min(stretch.length, remap->length.count() - within)};
}

Location Geometry::locate(Lba lba) const {
  const auto next_zone = std::ranges::upper_bound(starts_, lba);
  const std::size_t index = next_zone - starts_.begin() - 1;
  const Zone& zone = layout_.zones[index];
  const std::int64_t usable = (zone.reserved + (lba - starts_[index])).count();
  const Stretch stretch = follow_remaps(
      zone, zone.slips.empty() ? skip_spares(zone, usable) : skip_slips(index, usable));
  const std::int64_t in_zone = next_zone == starts_.end() ? kEndless : (*next_zone - lba).count();

  const std::int64_t track = stretch.position / zone.track_sectors;
  const std::int64_t sector = stretch.position % zone.track_sectors;
  const std::int64_t cylinder = track / surfaces_;
  const auto surface = static_cast<int>(track % surfaces_);
  const std::int64_t turn = layout_.order == TrackOrder::kSerpentineInZone ? cylinder
                            : layout_.order == TrackOrder::kSerpentine
                                ? zone.first_cylinder + cylinder
                                : 0;
  const std::int64_t skew =
      zone.first_slot + cylinder * zone.cylinder_skew + (track - cylinder) * zone.track_skew;
  return {
      .track = {.cylinder = zone.first_cylinder + static_cast<int>(cylinder),
                .surface = turn % 2 == 0 ? surface : surfaces_ - 1 - surface},
      .track_sectors = zone.track_sectors,
      .sector = static_cast<int>(sector),
      .slot = static_cast<int>((skew + sector) % zone.track_sectors),
      .run = static_cast<int>(std::min({stretch.length, in_zone, zone.track_sectors - sector}))};
}

}  // namespace prostore
