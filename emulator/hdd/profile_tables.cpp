#include "emulator/hdd/profile_tables.h"

#include <fmt/format.h>

#include <array>

#include "core/error.h"
#include "core/strings.h"
#include "emulator/hdd/geometry.h"

namespace prostore {
namespace {

using Row = std::vector<std::string>;

constexpr const char* kZoneColumns =
    "first-cylinder sectors sectors-per-track first-slot track-skew cylinder-skew reserved "
    "spare-group spares";
constexpr const char* kSlipColumns = "zone position sectors";
constexpr const char* kRemapColumns = "zone position sectors replacement";
constexpr const char* kSeekColumns = "cylinders time";
constexpr std::int64_t kMostPositions = std::int64_t{1} << 48;
constexpr std::int64_t kLongestTrack = 1'000'000;

void for_each_row(const std::string& text, const char* columns,
                  const std::function<void(const Row&)>& take) {
  int number = 0;
  for (const std::string& line : split_list(text, "\n")) {
    with_error_context(fmt::format("row {}", ++number), [&] {
      const Row row = split_list(line, kWhitespace);
      if (row.size() != split_list(columns, kWhitespace).size()) {
        throw InputError(fmt::format("it has {} columns; write: {}", row.size(), columns));
      }
      take(row);
    });
  }
}

std::int64_t number(const std::string& word, std::int64_t least, std::int64_t most) {
  const std::optional<std::int64_t> value = to_integer(word);
  if (!value || *value < least || *value > most) {
    throw InputError(fmt::format("\"{}\" must be a whole number from {} to {}", word, least, most));
  }
  return *value;
}

Sectors count(const std::string& word, std::int64_t least) {
  return Sectors{number(word, least, kMostPositions)};
}

Zone& zone_of(const Row& row, HddProfile& profile) {
  if (profile.layout.zones.empty()) {
    throw InputError("defects need zones.table; add it, or remove them");
  }
  return profile.layout.zones[number(row[0], 0, std::ssize(profile.layout.zones) - 1)];
}

template <class Defect>
void append(std::vector<Defect>& defects, const Defect& defect) {
  if (!defects.empty() &&
      defect.position < defects.back().position + defects.back().length.count()) {
    throw InputError("it starts before the end of its zone's row above; sort the rows");
  }
  defects.push_back(defect);
}

void read_zones(const std::string& text, HddProfile& profile) {
  for_each_row(text, kZoneColumns, [&](const Row& row) {
    const auto on_track = [&row](int column, std::int64_t least) {
      return static_cast<int>(number(row[column], least, kLongestTrack));
    };
    profile.layout.zones.push_back({static_cast<int>(number(row[0], 0, Geometry::kMaxCylinders)),
                                    count(row[1], 1), on_track(2, 1), on_track(3, 0),
                                    on_track(4, 0), on_track(5, 0), count(row[6], 0),
                                    count(row[7], 0), count(row[8], 0)});
  });
}

std::string write_zones(const HddProfile& profile) {
  std::string text;
  for (const Zone& zone : profile.layout.zones) {
    text += fmt::format("{:6} {:11} {:5} {:4} {:4} {:4} {:6} {:6} {:4}\n", zone.first_cylinder,
                        zone.length.count(), zone.track_sectors, zone.first_slot, zone.track_skew,
                        zone.cylinder_skew, zone.reserved.count(), zone.spare_group.count(),
                        zone.spares.count());
  }
  return text;
}

void read_slips(const std::string& text, HddProfile& profile) {
  for_each_row(text, kSlipColumns, [&](const Row& row) {
    append(zone_of(row, profile).slips, {count(row[1], 0).count(), count(row[2], 1)});
  });
}

std::string write_slips(const HddProfile& profile) {
  std::string text;
  for (std::size_t zone = 0; zone < profile.layout.zones.size(); ++zone) {
    for (const Slip& slip : profile.layout.zones[zone].slips) {
      text += fmt::format("{:2} {:8} {}\n", zone, slip.position, slip.length.count());
    }
  }
  return text;
}

void read_remaps(const std::string& text, HddProfile& profile) {
  for_each_row(text, kRemapColumns, [&](const Row& row) {
    append(zone_of(row, profile).remaps,
           {count(row[1], 0).count(), count(row[2], 1), count(row[3], 0).count()});
  });
}

std::string write_remaps(const HddProfile& profile) {
  std::string text;
  for (std::size_t zone = 0; zone < profile.layout.zones.size(); ++zone) {
    for (const Remap& remap : profile.layout.zones[zone].remaps) {
      text += fmt::format("{:2} {:8} {} {:8}\n", zone, remap.position, remap.length.count(),
                          remap.replacement);
    }
  }
  return text;
}

void read_seeks(const std::string& text, HddProfile& profile) {
  std::vector<SeekPoint>& points = profile.seek.points;
  for_each_row(text, kSeekColumns, [&](const Row& row) {
    const int least = points.empty() ? 1 : points.back().distance + 1;
    points.push_back({static_cast<int>(number(row[0], least, Geometry::kMaxCylinders)),
                      parse<Duration>(row[1])});
    if (points.back().time > 1s) {
      throw InputError("a seek takes 1s at most; check the unit");
    }
  });
}

std::string write_seeks(const HddProfile& profile) {
  std::string text;
  for (const SeekPoint& point : profile.seek.points) {
    text += fmt::format("{:6} {}ms\n", point.distance, to_milliseconds(point.time));
  }
  return text;
}

// No sector of the zone lies beyond this.
Position reach_of(const Zone& zone) {
  Sectors used = zone.reserved + zone.length;
  for (const Slip& slip : zone.slips) {
    used = std::min(used + slip.length, Sectors{kMostPositions});
  }
  const double stretch =
      zone.spare_group == Sectors{}
          ? 1
          : double(zone.spare_group.count()) / double((zone.spare_group - zone.spares).count());
  Position reach =
      static_cast<Position>(std::min(double(used.count()) * stretch, 2.0 * kMostPositions)) +
      zone.spare_group.count();
  for (const Remap& remap : zone.remaps) {
    reach = std::max(reach, remap.replacement + remap.length.count());
  }
  return reach;
}

}  // namespace

std::span<const ProfileTable> profile_tables() {
  static constexpr std::array kTables{
      ProfileTable{"zones.table", kZoneColumns, read_zones, write_zones},
      ProfileTable{"zones.slips", kSlipColumns, read_slips, write_slips},
      ProfileTable{"zones.remaps", kRemapColumns, read_remaps, write_remaps},
      ProfileTable{"seek.curve", kSeekColumns, read_seeks, write_seeks},
  };
  return kTables;
}

void check_layout(const Layout& layout, int surfaces) {
  for (std::size_t index = 0; index < layout.zones.size(); ++index) {
    const Zone& zone = layout.zones[index];
    const auto refuse = [index](const char* cause) {
      return InputError(fmt::format("zone {} {}", index, cause));
    };
    if (zone.spares >= zone.spare_group && zone.spares != Sectors{}) {
      throw refuse("has no room for data among its spares; make its spare group larger");
    }
    if (index > 0 && zone.first_cylinder <= layout.zones[index - 1].first_cylinder) {
      throw refuse("does not start after the zone before it; sort the zones");
    }
    if (zone.first_cylinder + reach_of(zone) / zone.track_sectors / surfaces >
        Geometry::kMaxCylinders) {
      throw refuse("needs too many cylinders; check its sizes");
    }
  }
}

}  // namespace prostore
