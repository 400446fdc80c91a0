#include "tests/support/live.h"

namespace prostore {
namespace {

struct DiskCommand : LiveTest {
  std::string disk(const Words& words) const { return output_of(Words{kProstore, "disk"} + words); }

  // A closed-loop trace whose measured times are what `sim` gives for this drive.
  void record(const std::string& drive) const {
    std::vector<std::string> requests;
    std::string trace;
    for (int index = 0; index < 400; ++index) {
      requests.push_back((index % 3 == 0 ? "W Hit " : "R Hit ") +
                         std::to_string(index * 70'001 % 300'000) + " 8 ");
      trace += requests.back() + "1 5000\n";
    }
    write_file(folder / "blank.trace", trace);
    output_of(
        {kProstore, "sim", "--disk", drive, "--trace", "blank.trace", "--requests", "times.csv"});
    std::istringstream rows(read_file(folder / "times.csv"));
    std::string row;
    std::getline(rows, row);
    trace.clear();
    for (const std::string& request : requests) {
      std::getline(rows, row);
      const std::size_t last = row.rfind(',');
      const double arrival = std::stod(row.substr(row.rfind(',', last - 1) + 1));
      trace += request + std::to_string(std::stod(row.substr(last + 1)) - arrival) + " 5000\n";
    }
    write_file(folder / "measured.trace", trace);
  }
};

TEST_F(DiskCommand, AnImportedDriveIsServedAndValidatesExactlyAsItSimulates) {
  EXPECT_THAT(disk({"import", fixture("disksim/toy.parv"), "-o", "toy.xml"}),
              HasSubstr("ignored in disksim_disk: Preseeking level"));
  record("toy.xml");
  EXPECT_LT(Json::parse(
                disk({"validate", "toy.xml", "measured.trace", "--json"}))["mean_absolute_error_ms"]
                .get<double>(),
            1e-5);
  EXPECT_TRUE(qemu_io(serve({"--disk", "toy.xml"}), {"write -P 1 0 1M", "read -P 1 0 1M"}));
}

TEST_F(DiskCommand, FitWritesAProfileThatValidatesBetter) {
  record(fixture("profile-v1-tables.xml"));
  const Json result = Json::parse(
      disk({"fit", fixture("profile-v1.xml"), "measured.trace", "-o", "fitted.xml", "--json"}));
  const Json check = Json::parse(disk({"validate", "fitted.xml", "measured.trace", "--json"}));
  EXPECT_EQ(check["demerit_ms"], result["after"]["demerit_ms"]);
  EXPECT_LT(check["demerit_ms"].get<double>(), result["before"]["demerit_ms"].get<double>() / 2);
}

TEST_F(DiskCommand, PlotsInTheTerminalOrAFileAndANameStaysText) {
  std::string xml = read_file(fixture("profile-v1.xml"));
  write_file(folder / "odd.xml", xml.replace(xml.find("\"toy\""), 5, "\"a'`touch ran`'b\""));
  record("odd.xml");
  EXPECT_THAT(disk({"validate", "odd.xml", "measured.trace"}),
              AllOf(HasSubstr("demerit"), HasSubstr("modelled ###")));
  disk({"show", "odd.xml", "--plot", "show.svg"});
  EXPECT_THAT(read_file(folder / "show.svg"),
              AllOf(HasSubstr("media rate (MB/s)"), HasSubstr("touch ran")));
  EXPECT_FALSE(exists(folder / "ran"));
}

TEST_F(DiskCommand, NeverWritesOverItsInputOrLeavesAFileAfterAMistake) {
  record("cheetah-x15");
  const std::string trace = read_file(folder / "measured.trace");
  EXPECT_EQ(
      shell({kProstore, "disk", "fit", "cheetah-x15", "measured.trace", "-o", "measured.trace"})
          .status,
      2);
  EXPECT_EQ(read_file(folder / "measured.trace"), trace);
  EXPECT_EQ(shell({kProstore, "disk", "import", "measured.trace", "-o", "out.xml"}).status, 2);
  EXPECT_FALSE(exists(folder / "out.xml"));
}

TEST_F(DiskCommand, ImportSparesTheFilesThatItPullsIn) {
  std::filesystem::copy(fixture("disksim"), folder / "in");
  for (const std::string file : {"in/toy.model", "in/toy.seek"}) {
    const std::string before = read_file(folder / file);
    EXPECT_EQ(shell({kProstore, "disk", "import", "in/toy.parv", "-o", file}).status, 2);
    EXPECT_EQ(read_file(folder / file), before);
  }
}

TEST_F(DiskCommand, AWriteThatFailsLeavesTheOldProfile) {
  write_file(folder / "old.xml", "old");
  const Words import = {kProstore, "disk", "import", fixture("disksim/toy.parv"), "-o", "old.xml"};
  EXPECT_EQ(
      shell(Words{"sh", "-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh"} + import).status, 1);
  EXPECT_EQ(read_file(folder / "old.xml"), "old");
  EXPECT_EQ(shell(import).status, 0);
  EXPECT_THAT(read_file(folder / "old.xml"), HasSubstr("<disk"));
}

}  // namespace
}  // namespace prostore
