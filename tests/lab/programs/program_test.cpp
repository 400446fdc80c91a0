#include "lab/experiments/catalog.h"
#include "lab/experiments/plan.h"
#include "lab/programs/iozone.h"
#include "lab/programs/sparse_image.h"
#include "lab/sim/simulation.h"
#include "target/file_store.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

const std::string kHeadings =
    "                                          random  random    bkwd   record   stride\n"
    "    KB  reclen   write rewrite    read    reread    read   write    read  rewrite     read\n";

TEST(Iozone, ItsRealOutputIsRead) {
  const std::string output = read_file(PROSTORE_SOURCE_DIR "/../shared/data/iozone-output.txt");
  if (output.empty()) {
    GTEST_SKIP() << "needs ../shared/data";
  }
  EXPECT_THAT(parse_iozone(output),
              ElementsAre(228636, 260408, 476688, 434597, 34814, 48811, 29252, 35215));
}

TEST(Iozone, ANewerTableWhoseColumnsAreOutOfLineIsRead) {
  EXPECT_THAT(parse_iozone("\r\n  kB  reclen    write  rewrite\r\n\r\n"
                           " 1024  4  1  2  3  4  5  6  7            8   \r\n\r\ncomplete.\r\n"),
              ElementsAre(1, 2, 3, 4, 5, 6, 7, 8));
}

TEST(Iozone, RatesThatRunTogetherAreCutAtTheHeadings) {
  EXPECT_THAT(parse_iozone(
                  kHeadings +
                  "  1024       4       1       2       3         4123456781234567912345670        "
                  "         8\n"),
              ElementsAre(1, 2, 3, 4, 12345678, 12345679, 12345670, 8));
}

TEST(Iozone, ATableThatIsCutShortIsAFailure) {
  for (const std::string& output :
       {std::string(), kHeadings, kHeadings + "  1024       4       1       2\n",
        kHeadings + "  1024       4\nError writing block 7\n"}) {
    EXPECT_THAT(error_from<Failure>([&] { parse_iozone(output); }), HasSubstr("IOzone"));
  }
}

TEST(Iozone, FiosPassesOfOnePatternAddUp) {
  std::string jobs;
  for (const std::string_view name : kIozonePatterns) {
    jobs +=
        R"({"jobname": ")" + std::string(name) +
        R"(", "read": {"io_bytes": 0, "runtime": 0}, "write": {"io_bytes": 10240, "runtime": 100}},)";
  }
  jobs += R"({"jobname": "strided_read", "read": {"io_bytes": 10240, "runtime": 900}})";
  EXPECT_THAT(parse_fio("note: {a warning}\n{\"jobs\": [" + jobs + "]}\nanother\n"),
              ElementsAre(100, 100, 100, 100, 100, 100, 100, 20));
  for (const char* output : {"", "}\n{", "{}", R"({"jobs": []})"}) {
    EXPECT_THAT(error_from<Failure>([&] { parse_fio(output); }), HasSubstr("fio"));
  }
}

TEST(Iozone, AValueOfTheWrongTypeOrSignIsAFailure) {
  for (const std::string job : {"7", R"({"jobname": 7})", R"({"jobname": "write", "write": 7})",
                                R"({"jobname": "write", "write": {"io_bytes": "7"}})",
                                R"({"jobname": "write", "write": {"io_bytes": -7}})"}) {
    EXPECT_THAT(error_from<Failure>([&] { parse_fio(R"({"jobs": [)" + job + "]}"); }),
                HasSubstr("fio's report"));
  }
  EXPECT_THAT(error_from<Failure>([] { parse_iozone(kHeadings + "1024 4 -1 2 3 4 5 6 7 8\n"); }),
              HasSubstr("IOzone"));
}

TEST(Reading, IsTheNumberInTheLastLineThatMatches) {
  const Reading reading = reading_by_pattern("tps", "^tps = ([0-9.e]+)");
  EXPECT_EQ(reading.find("tps = 1\ntps = 2.5e3 at last\nno tps = 3\n\n"), 2500);
  EXPECT_EQ(reading.find("tps = 7"), 7);
  EXPECT_THAT(error_from<Failure>([&] { reading.find("\nnothing\n"); }), HasSubstr("no line"));
  EXPECT_THAT(error_from<Failure>([&] { reading.find("tps = 1.2.3"); }), HasSubstr("not a number"));
}

TEST(SparseImage, APasteKeepsHolesAndLandsAtItsOffset) {
  const SparseImage part(1_GiB);
  const Buffer data = filled(kPageSize, 7);
  for (const Bytes offset : {Bytes{}, 1_GiB - kPageSize}) {
    FileStore(part.path(), 1_GiB).write(Lba::at(offset), data);
  }
  SparseImage whole(3_GiB);
  whole.paste(part, 1_GiB);
  FileStore store(whole.path(), 3_GiB);
  Buffer found = filled(kPageSize, 1);
  for (const Bytes offset : {1_GiB, 2_GiB - kPageSize}) {
    store.read(Lba::at(offset), found);
    EXPECT_EQ(found, data);
  }
  EXPECT_LT(store.allocated(), 16_MiB);
}

std::string mistake_in(const std::string& name, const std::string& key, const std::string& value) {
  return error_from([&] {
    std::vector<Assignment> flags{{key, value, "--flag"}};
    if (name == "command") {
      flags.insert(flags.begin(), {"program.command", "true", "--command"});
    }
    const Scenario scenario =
        lab::make_plan(lab::load_experiment(name), lab::Mode::kLive, flags).runs[0].scenario;
    dry_run(scenario);
    make_job(scenario.program);
  });
}

TEST(Program, AMistakeNamesItsFlag) {
  for (const auto& [name, key, value, message] : std::vector<std::array<std::string, 4>>{
           {"command", "program.command", "", "the program has no command"},
           {"command", "program.command", "./bench x", "the command starts in the LUN's empty"},
           {"command", "program.reading.tps", "[0-9]+", "the pattern of tps has no parentheses"},
           {"command", "program.reading.tps", "([0-9]+", "\"([0-9]+\" is not a pattern"},
           {"command", "program.reading.9", "(.)", "\"9\" cannot name a reading"},
           {"command", "program.memory", "512", "no program runs in 512"},
           {"command", "program.lun", "3", "the program needs a disk with 3 LUNs"},
           {"command", "program.file-size", "1G", "file-size is for a program of the kind iozone"},
           {"command", "duration", "1s", "a scenario with a program takes no duration"},
           {"command", "program.reading.wait", "(.)", "the measure at command:"},
           {"iozone", "program.reading.write", "(.)", "this program has a reading write"},
           {"command", "trace", "t.csv", "a scenario with a program takes no trace"},
           {"command", "variant.of.enable", "flush", "this experiment has no variant \"of\""},
           {"command", "repeats", "0", "repeats: 0 is out of range"},
           {"iozone", "program.file-size", "4G", "a file of 4GiB does not fit"},
           {"iozone", "program.file-size", "100MB", "the file's size is not whole MiB; try 96MiB"},
           {"iozone", "program.command", "ls", "command is for a program of the kind command"},
           {"kernel-compile", "program.source", "/no/such", "/no/such cannot be read"},
           {"kernel-compile", "program.source", "/dev", "/dev has no Makefile"},
       }) {
    EXPECT_THAT(mistake_in(name, key, value), HasSubstr("--flag: " + message));
  }
}

TEST(Program, NoClientMayWriteOverItsFileSystem) {
  EXPECT_THAT(mistake_in("command", "client.writer.lun", "1"),
              HasSubstr("client writer would write over the program's file system"));
  EXPECT_EQ(mistake_in("iozone", "client.scan.lun", "1"), "");
}

TEST(Program, IsNotSimulated) {
  EXPECT_THAT(
      error_from([] { lab::make_plan(lab::load_experiment("iozone"), lab::Mode::kSimulated, {}); }),
      HasSubstr("add --live"));
  Scenario scenario;
  scenario.read(fixture("scenario-v3.xml"));
  EXPECT_THAT(error_from([&] { simulate(scenario); }),
              HasSubstr("scenario-v3.xml:2: a real program cannot be simulated"));
}

TEST(Program, VersionThreeStillReads) {
  const lab::Plan plan =
      lab::make_plan(lab::load_experiment(fixture("scenario-v3.xml")), lab::Mode::kLive, {});
  const ProgramConfig& program = plan.runs[1].scenario.program;
  EXPECT_EQ(plan.trials(), 4U);
  EXPECT_EQ(program.lun, 2);
  EXPECT_EQ(program.memory, 64_MiB);
  EXPECT_EQ(program.cache, 8_MiB);
  const Job job = make_job(program);
  EXPECT_THAT(job.prepare, testing::EndsWith(">data; cp data copy"));
  EXPECT_THAT(job.command, testing::StartsWith("cmp data copy && echo"));
  EXPECT_EQ(job.needs.back().program, "head");
  EXPECT_EQ(job.readings.at(0).find("files: 3"), 3);
  EXPECT_EQ(plan.experiment.measures[0].name, "files");
}

}  // namespace
}  // namespace prostore
