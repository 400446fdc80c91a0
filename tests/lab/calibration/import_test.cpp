#include <absl/strings/str_replace.h>

#include "emulator/hdd/geometry.h"
#include "emulator/hdd/profile_xml.h"
#include "lab/calibration/disksim_import.h"
#include "os/temporary_directory.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

using testing::Contains;
using testing::Not;

struct DisksimImport : testing::Test {
  // The toy drive, with a change in whichever of its files has the text.
  Import import_with(const std::string& from = "", const std::string& to = "") const {
    for (const auto& file : std::filesystem::directory_iterator(fixture("disksim"))) {
      write_file(folder.path() / file.path().filename(),
                 absl::StrReplaceAll(read_file(file), {{from, to}}));
    }
    Import result = import_disksim(folder.path() / "toy.parv", "");
    result.profile = parse_hdd_profile(to_xml(result.profile), "toy.xml");
    return result;
  }
  std::string refusal_with(const std::string& from, const std::string& to) const {
    return error_from([&] { import_with(from, to); });
  }
  Duration seek_with(const std::string& type, int distance) const {
    const HddProfile profile = import_with("= extracted", "= " + type).profile;
    return SeekCurve(profile.seek, Geometry(profile).cylinders()).time(distance);
  }

  TemporaryDirectory folder;
};

TEST_F(DisksimImport, TakesTheLayoutWithItsDefectsAndSkewUnits) {
  const HddProfile profile = import_with().profile;
  EXPECT_EQ(profile.capacity, kSectorSize * 354'000);
  const Geometry geometry(profile);
  EXPECT_EQ(geometry.locate(Lba{10}).sector, 12);
  EXPECT_EQ(geometry.locate(Lba{248}).track, (Track{1, 0}));
  const Location second_zone = geometry.locate(Lba{198'000});
  EXPECT_EQ(second_zone.track, (Track{1002, 1}));
  EXPECT_EQ(second_zone.slot, 40 + 12 + 20);
}

TEST_F(DisksimImport, TakesAnyLineEnds) {
  const std::string expected = to_xml(import_with().profile);
  EXPECT_EQ(to_xml(import_with("\n", "\r\n").profile), expected);
  EXPECT_EQ(to_xml(import_with("\n", "\r").profile), expected);
}

TEST_F(DisksimImport, NamesTheFileThatIsCutShort) {
  EXPECT_THAT(refusal_with("measured: 4", "measured: 6"), HasSubstr("toy.seek: it has 2 fewer"));
  EXPECT_THAT(refusal_with("dm_mech_g1 {", "dm_mech_g1 { a = b {"), HasSubstr("toy.model:"));
}

TEST_F(DisksimImport, EachSparingSchemeLeavesItsOwnNumberOfSectors) {
  const std::array<std::int64_t, 11> expected = {200'000, 199'800, 198'000, 196'000,
                                                 197'998, 198'000, 197'998, 199'996,
                                                 199'000, 199'998, 199'996};
  for (int scheme = 0; scheme <= 10; ++scheme) {
    const Import result = import_with("scheme used = 2", "scheme used = " + to_text(scheme));
    EXPECT_EQ(result.profile.layout.zones[0].length, Sectors{expected[scheme]}) << scheme;
  }
}

TEST_F(DisksimImport, TheSlowestPartInUseSetsTheBusRate) {
  const HddProfile profile = import_with().profile;
  EXPECT_EQ(profile.bus_rate, Bytes{20'480'000});
  EXPECT_EQ(profile.write_bus_rate, Bytes{12'800'000});
}

TEST_F(DisksimImport, ScalesOverheadsAndTakesTheFirmware) {
  const HddProfile profile = import_with().profile;
  EXPECT_EQ(profile.command_overhead, 100us);
  EXPECT_EQ(profile.overheads.read_hit.sequential, 220us);
  EXPECT_EQ(profile.overheads.media_write.after_write, 900us);
  EXPECT_EQ(profile.buffer_segments, 2);
  EXPECT_EQ(profile.firmware.read_ahead, 64_KiB);
  EXPECT_EQ(profile.firmware.queue_policy, QueuePolicy::kSstf);
  EXPECT_TRUE(profile.firmware.zero_latency_reads);
}

TEST_F(DisksimImport, TakesEachTypeOfSeekCurve) {
  EXPECT_EQ(seek_with("extracted", 550), 6ms);
  EXPECT_NEAR(to_milliseconds(seek_with("hpl", 100)), 4, 0.005);
  EXPECT_EQ(seek_with("hpl", 400), 6ms);
  EXPECT_EQ(seek_with("hplplus10", 3), 1200us);
  EXPECT_EQ(seek_with("curve", 1), 2ms);
  EXPECT_NEAR(to_milliseconds(seek_with("linear", 663)), 7, 0.01);
}

TEST_F(DisksimImport, NamesWhatItIgnoresAndNothingThatItUses) {
  const Import result = import_with("Preseeking level", "Brand new level");
  EXPECT_THAT(result.ignored.at("disksim_disk"), ElementsAre("Brand new level"));
  EXPECT_THAT(result.ignored.at("dm_mech_g1"),
              AllOf(Contains("Percent error in rpms"), Not(Contains("Head switch time"))));
}

TEST_F(DisksimImport, SaysWhereItOverrulesTheFile) {
  EXPECT_THAT(import_with("354000", "300000").notes,
              Contains(HasSubstr("far above the block count")));
  EXPECT_THAT(import_with("354000", "360000").notes,
              Contains(HasSubstr("last zone is made longer")));
  EXPECT_EQ(import_with("Head switch time = 1", "Head switch time = 0.1").profile.head_switch,
            750us);
}

TEST_F(DisksimImport, ReadsFilesWithWindowsLineEnds) {
  EXPECT_EQ(to_xml(import_with("\n", "\r\n").profile), to_xml(import_with().profile));
}

TEST_F(DisksimImport, RefusesALayoutThatItCannotRepresentByName) {
  EXPECT_THAT(refusal_with("= dm_layout_g1 ", "= dm_layout_g4 "),
              HasSubstr("toy.model:4: the layout dm_layout_g4"));
  EXPECT_THAT(refusal_with("disksim_disk TOY", "disksim_simpledisk TOY"),
              HasSubstr("only disksim_simpledisk"));
}

TEST_F(DisksimImport, ALayoutPastTheLimitOnWordsIsAlsoRefusedByName) {
  const std::string table = "{ Zones = z { IDX = [" + std::string(600'000, ',') + "] },";
  EXPECT_THAT(refusal_with("= dm_layout_g1 {", "= dm_layout_g4 " + table),
              HasSubstr("toy.model:4: the layout dm_layout_g4 cannot be represented"));
}

TEST_F(DisksimImport, AFileThatIsPulledInManyTimesCountsEachTime) {
  write_file(folder.path() / "commas", std::string(300'000, ','));
  EXPECT_THAT(refusal_with("Print stats = 1", "Print stats = 1 source commas"), IsEmpty());
  EXPECT_THAT(refusal_with("Print stats = 1", "Print stats = 1 source commas source commas"),
              HasSubstr("commas:1: the files have over 500000 words"));
}

TEST_F(DisksimImport, EachMistakeNamesItsFileAndLine) {
  EXPECT_THAT(refusal_with("source toy.model", "source lost.model"),
              HasSubstr("toy.diskspecs:2: cannot pull in"));
  EXPECT_THAT(refusal_with("source toy.diskspecs", "source toy.parv"),
              HasSubstr("pulls in itself"));
  EXPECT_THAT(refusal_with("track = 80", "track = many"),
              HasSubstr("toy.model:18: Blocks per track \"many\""));
  EXPECT_THAT(refusal_with("Max queue length = 4,", ""), HasSubstr("lacks \"Max queue length\""));
  EXPECT_THAT(refusal_with("[ 250, 399 ]", "[ 250 ]"),
              HasSubstr("toy.model:15: defects come in pairs"));
  EXPECT_THAT(refusal_with("1000,\t8.0", "1000"), HasSubstr("toy.seek:4: expected a distance"));
  EXPECT_THAT(refusal_with("disk1 [] ]", "disk1 ["),
              HasSubstr("toy.parv:13: expected a value, but the file ends"));
}

}  // namespace
}  // namespace prostore
