#include "emulator/hdd/profile_xml.h"

#include <absl/strings/str_replace.h>

#include "core/xml.h"
#include "emulator/catalog.h"
#include "emulator/hdd/datasheet.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

std::string refusal_with(const std::string& from, const std::string& to) {
  const std::string xml = absl::StrReplaceAll(read_file(fixture("profile-v1.xml")), {{from, to}});
  return error_from([&] { parse_hdd_profile(xml, "toy.xml"); });
}

TEST(HddProfile, OpensVersionOne) {
  const HddProfile toy = load_hdd_profile(fixture("profile-v1.xml").string());
  EXPECT_EQ(toy.name, "toy");
  EXPECT_EQ(toy.rotation(), 10ms);
  EXPECT_EQ(toy.write_settle, 500us);
  EXPECT_EQ(toy.firmware.queue_depth, 8);
  EXPECT_EQ(toy.bases.at("rpm"), Basis::kPublished);
  EXPECT_EQ(toy.bases.at("seek.single"), Basis::kDerived);
}

TEST(HddProfile, EachMistakeNamesItsLineAndRemedy) {
  EXPECT_THAT(refusal_with("6000", "fast"), HasSubstr("toy.xml:6: rpm: \"fast\" is not a number"));
  EXPECT_THAT(refusal_with("head-switch", "head-swich"), HasSubstr("toy.xml:15: unknown setting"));
  EXPECT_THAT(refusal_with("derived", "guessed"),
              AllOf(HasSubstr("toy.xml:10"), HasSubstr("assumed")));
  EXPECT_THAT(refusal_with(">6ms", ">10.5ms"),
              AllOf(HasSubstr("toy.xml:11"), HasSubstr("from 5.00ms to 8.60ms")));
  EXPECT_THAT(refusal_with(">11ms", ">1ms"), HasSubstr("toy.xml:12: seek.full is shorter"));
  EXPECT_THAT(refusal_with("1024000000", "1P"), HasSubstr("toy.xml:5: this capacity makes"));
  EXPECT_THAT(refusal_with("<head-switch>1ms</head-switch>", ""),
              HasSubstr("head-switch is missing"));
}

TEST(Catalog, AnUnknownNameGetsTheKnownOnes) {
  EXPECT_THAT(error_from([] { load_hdd_profile("floppy"); }), HasSubstr("nearline-8t"));
}

TEST(Catalog, EveryValueInABuiltInFileStatesItsBasis) {
  ASSERT_EQ(builtin_profiles().size(), 7U);
  for (const BuiltinProfile& builtin : builtin_profiles()) {
    const HddProfile profile = load_hdd_profile(builtin.name);
    EXPECT_EQ(profile.name, builtin.name);
    for (const Assignment& value : parse_xml(builtin.xml, "", {"disk", 1})) {
      const bool is_text =
          value.key == "name" || value.key == "description" || value.key == "source";
      EXPECT_TRUE(is_text || value.key.ends_with(".basis") || profile.bases.contains(value.key))
          << value.key;
    }
  }
}

TEST(Catalog, ARandomReadOnEachArgonDriveTakesASeekAndHalfARotation) {
  struct Row {
    const char* name;
    double rpm;
    double seek_ms;
  };
  for (const Row& row : {Row{"ultrastar-18lzx", 10000, 5.9}, Row{"cheetah-x15", 15000, 3.9},
                         Row{"atlas-10k3", 10000, 4.5}, Row{"cheetah-10k7", 10000, 4.7},
                         Row{"barracuda-250g", 7200, 8.2}}) {
    const HddProfile profile = load_hdd_profile(row.name);
    const double expected =
        row.seek_ms + 30'000 / row.rpm + to_milliseconds(profile.command_overhead);
    EXPECT_NEAR(to_milliseconds(measure_datasheet(profile).random_read) / expected, 1, 0.02)
        << row.name;
  }
}

TEST(Catalog, TheNearlineDriveGivesItsMeasuredFigures) {
  const Datasheet figures = measure_datasheet(load_hdd_profile("nearline-8t"));
  EXPECT_NEAR(to_milliseconds(figures.random_read), 11.75, 0.1);
  EXPECT_NEAR(figures.queued_read_iops, 203, 4);
  EXPECT_NEAR(figures.queued_write_iops, 460, 20);
  EXPECT_NEAR(figures.outer_bytes_per_second, 265e6, 3e6);
  EXPECT_NEAR(figures.inner_bytes_per_second, 128e6, 2e6);
}

}  // namespace
}  // namespace prostore
