#include "emulator/hdd/geometry.h"

#include <absl/strings/str_replace.h>

#include <set>

#include "emulator/catalog.h"
#include "emulator/hdd/mechanics.h"
#include "emulator/hdd/profile_xml.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct TabledLayout : testing::Test {
  // Cylinder, surface, sector and run.
  std::array<int, 4> place(std::int64_t lba) const {
    const Location found = Geometry(profile).locate(Lba{lba});
    return {found.track.cylinder, found.track.surface, found.sector, found.run};
  }
  static std::string refusal_with(const std::string& from, const std::string& to) {
    const std::string xml =
        absl::StrReplaceAll(read_file(fixture("profile-v1-tables.xml")), {{from, to}});
    return error_from([&] { parse_hdd_profile(xml, "t.xml"); });
  }

  HddProfile profile = load_hdd_profile(fixture("profile-v1-tables.xml").string());
};

TEST_F(TabledLayout, ASlipMovesSectorsOnlyAsFarAsItsCylindersSpares) {
  EXPECT_THAT(place(0), ElementsAre(0, 0, 0, 10));
  EXPECT_THAT(place(10), ElementsAre(0, 0, 12, 88));
  EXPECT_THAT(place(197), ElementsAre(0, 1, 99, 1));
  EXPECT_THAT(place(198), ElementsAre(1, 1, 0, 50));
}

TEST_F(TabledLayout, WithoutUsingSparesASlipMovesTheRestOfTheZone) {
  profile.layout.slips_use_spares = false;
  EXPECT_THAT(place(195), ElementsAre(0, 1, 97, 1));
  EXPECT_THAT(place(196), ElementsAre(1, 1, 0, 50));
}

TEST_F(TabledLayout, SparesCanComeFirst) {
  profile.layout.spare_place = SparePlace::kFront;
  EXPECT_THAT(place(396), ElementsAre(2, 0, 2, 98));
}

TEST_F(TabledLayout, ARemappedSectorCostsATripToItsSpare) {
  EXPECT_THAT(place(248), ElementsAre(1, 0, 99, 1));
  EXPECT_THAT(place(249), ElementsAre(1, 1, 51, 49));
  Mechanics mechanics(profile);
  const Instant start = mechanics.sweep({sectors(246, 1)}).end;
  EXPECT_EQ(mechanics.sweep({sectors(247, 3), Op::kRead, start}).end - start, 10ms + 300us);
}

TEST_F(TabledLayout, SlipsAddUpAcrossAZoneAfterItsReservedSectors) {
  EXPECT_THAT(place(198'000), ElementsAre(1001, 1, 78, 2));
  EXPECT_THAT(place(198'042), ElementsAre(1002, 1, 41, 39));
  EXPECT_THAT(place(198'141), ElementsAre(1003, 0, 60, 20));
}

TEST_F(TabledLayout, ASerpentineCanCountCylindersFromTheEdgeOfTheDisk) {
  profile.layout.order = TrackOrder::kSerpentine;
  EXPECT_EQ(place(198'000)[1], 0);
}

TEST_F(TabledLayout, EachSwitchAddsItsSkew) {
  const Geometry geometry(profile);
  EXPECT_EQ(geometry.locate(Lba{98}).slot, 15);
  EXPECT_EQ(geometry.locate(Lba{198}).slot, 15 + 25);
  EXPECT_EQ(geometry.locate(Lba{198'002}).slot, 40 + 12 + 20);
}

TEST_F(TabledLayout, NoTwoSectorsShareAPlace) {
  const Geometry geometry(profile);
  std::set<std::array<int, 3>> places;
  for (const std::int64_t first : {0, 197'000}) {
    for (std::int64_t lba = first; lba < first + 3000; ++lba) {
      const Location found = geometry.locate(Lba{lba});
      ASSERT_TRUE(places.insert({found.track.cylinder, found.track.surface, found.slot}).second)
          << lba;
    }
  }
}

TEST_F(TabledLayout, AMeasuredSeekCurveIsALineBetweenAndBeyondItsPoints) {
  const SeekCurve curve(profile.seek, 2000);
  EXPECT_EQ(curve.time(100), 4ms);
  EXPECT_EQ(curve.time(550), 6ms);
  EXPECT_EQ(curve.time(2000), 13ms);
}

TEST_F(TabledLayout, SeeksInwardAndOutwardCanDiffer) {
  Mechanics mechanics(profile);
  EXPECT_EQ(mechanics.sweep({sectors(19'800, 1)}).seek, 4100us);
  EXPECT_EQ(mechanics.sweep({sectors(0, 1)}).seek, 4200us);
}

TEST_F(TabledLayout, AWrittenProfileReadsBackTheSame) {
  const std::string xml = to_xml(profile);
  const HddProfile again = parse_hdd_profile(xml, "again.xml");
  EXPECT_EQ(to_xml(again), xml);
  EXPECT_EQ(again.layout.zones.at(1).slips.size(), 2U);
  EXPECT_EQ(again.bases.at("rpm"), Basis::kFitted);
}

TEST_F(TabledLayout, EachMistakeInATableNamesItsRow) {
  EXPECT_THAT(refusal_with("200 2", "200"),
              HasSubstr("t.xml:7: zones.table: row 1: it has 8 columns"));
  EXPECT_THAT(refusal_with("200 2", "200 200"), HasSubstr("zone 0 has no room for data"));
  EXPECT_THAT(refusal_with("1001 157842", "0 157842"), HasSubstr("zone 1 does not start after"));
  EXPECT_THAT(refusal_with("1 300 80", "1 100 80"), HasSubstr("row 3: it starts before"));
  EXPECT_THAT(refusal_with("1 300 80", "2 300 80"), HasSubstr("from 0 to 1"));
  EXPECT_THAT(refusal_with("1000 8ms", "50 8ms"), HasSubstr("seek.curve: row 3"));
  EXPECT_THAT(refusal_with("170MiB", "1GiB"), HasSubstr("t.xml:3: the zones hold only"));
}

}  // namespace
}  // namespace prostore
