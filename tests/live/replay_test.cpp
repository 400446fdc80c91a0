#include <fmt/format.h>

#include "lab/traces/trace_reader.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::ContainsRegex;
using testing::Not;

struct LiveReplay : LiveTest {
  // 100 reads of 4 KiB from 1 MiB on, 1 ms apart, and with `writes` one at offset 512.
  void write_trace(bool writes) const {
    std::string text;
    for (int index = 0; index < 100; ++index) {
      text +=
          fmt::format("{},host,0,Read,{},4096,25000\n", index * 10000, (1 << 20) + index * 8192);
    }
    write_file(folder / "t.csv", text + (writes ? "1000000,host,0,Write,512,4096,100\n" : ""));
  }
  void write_image() const { write_file(image, std::string(4 << 20, 'x')); }
  Outcome replay(const Words& words) const { return shell(Words{kProstore, "replay"} + words); }
  Json report(const Words& words) const {
    return Json::parse(output_of(Words{kProstore, "replay", "--json"} + words));
  }
  std::vector<TraceRecord> recorded(const std::string& name) const {
    const auto reader = TraceReader::open(folder / name, {.with_flushes_and_trims = true});
    std::vector<TraceRecord> records;
    while (const auto record = reader->next()) {
      records.push_back(*record);
    }
    return records;
  }

  std::string image = folder / "image";
};

TEST_F(LiveReplay, PlaysToAFileInEachModeAndNeverAheadOfTheTrace) {
  write_trace(false);
  write_image();
  for (const char* mode : {"timed", "load", "fast"}) {
    const Json result = report({"t.csv", image, "--mode", mode});
    EXPECT_EQ(result["issued"], 100);
    EXPECT_EQ(result["completed"], 100);
    EXPECT_EQ(result["bytes_read"], 409600);
    EXPECT_EQ(result["outstanding"]["trace"]["max"], 2);
    EXPECT_LE(result["lateness_us"]["p50"].get<double>(),
              result["lateness_us"]["p99"].get<double>());
    EXPECT_THAT(result["notes"].dump(), Not(HasSubstr("never written")));
  }
  EXPECT_GT(report({"t.csv", image, "--speed", "0.5"})["wall_s"], 0.197);
}

TEST_F(LiveReplay, WritesNothingUnlessAllowed) {
  write_trace(true);
  write_image();
  const std::string before = read_file(image);
  EXPECT_THAT(replay({"t.csv", image}).errors, HasSubstr("give --allow-writes"));
  EXPECT_EQ(shell({"sh", "-c", "cat t.csv | $0 replay - image", kProstore}).status, 2);
  EXPECT_EQ(report({"t.csv", image, "--reads-only"})["issued"], 100);
  EXPECT_EQ(read_file(image), before);

  EXPECT_EQ(report({"t.csv", image, "--allow-writes"})["writes"], 1);
  EXPECT_NE(read_file(image).substr(512, 4096), before.substr(512, 4096));
  EXPECT_EQ(read_file(image).substr(8192), before.substr(8192));
}

TEST_F(LiveReplay, AMistakeAtTheEndOfTheTraceShowsBeforeAnyWrite) {
  write_file(folder / "t.csv", "0,h,0,Write,0,4096,1\n1,h,0,Write,0,4k?,1\n");
  write_image();
  const Outcome outcome = replay({"t.csv", image, "--allow-writes"});
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("t.csv:2: size"));
  EXPECT_EQ(read_file(image), std::string(4 << 20, 'x'));
}

TEST_F(LiveReplay, WarnsOfBlocksThatWereNeverWrittenAndCanFillThem) {
  write_trace(false);
  output_of({"truncate", "-s", "4M", image});
  EXPECT_THAT(replay({"t.csv", image}).errors, HasSubstr("never written"));
  EXPECT_EQ(report({"t.csv", image, "--fill", "--allow-writes"})["reads"], 100);
  const std::string zeros(4096, 0);
  EXPECT_NE(read_file(image).substr((1 << 20) + 99 * 8192, 4096), zeros);
  EXPECT_EQ(read_file(image).substr(0, 4096), zeros);
}

TEST_F(LiveReplay, SectorsWhereBytesBelongGetAHintAndNoBareError) {
  write_file(folder / "t.csv", "0,h,0,Read,63,8,1\n1,h,0,Read,71,8,1\n");
  write_image();
  const Outcome outcome = replay({"t.csv", image});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.errors, AllOf(HasSubstr("count sectors"), HasSubstr("widened 2 requests")));
}

TEST_F(LiveReplay, TheFirstVersionOfARecordingStillReplaysInAScenario) {
  const Json result = Json::parse(
      output_of({kProstore, "sim", fixture("scenario-v3-replay.xml"), "--json"}))["replay"];
  EXPECT_EQ(result["mode"], "load");
  EXPECT_EQ(result["bytes_written"], 4096);
  EXPECT_EQ(result["bytes_read"], 8192);
  EXPECT_EQ(result["trims"], 1);
  EXPECT_GE(result["flushes"], 1);
}

TEST_F(LiveReplay, TrimsAndFlushesAFile) {
  write_file(folder / "t.log",
             "fio version 3 iolog\n0 f add\n0 f open\n0 f read 0 4096\n1 f trim 1048576 2097152\n"
             "2 f sync 0 0\n3 f close\n");
  write_image();
  const Json result = report({"t.log", image, "--allow-writes"});
  EXPECT_EQ(result["trims"], 1);
  EXPECT_EQ(result["flushes"], 1);
  EXPECT_EQ(read_file(image).substr((1 << 20) - 1, (2 << 20) + 2),
            "x" + std::string(2 << 20, 0) + "x");
}

TEST_F(LiveReplay, RefusesWhatCannotBeATarget) {
  write_trace(false);
  write_file(folder / "empty", "");
  for (const auto& [target, message] : {std::pair{"t.csv", "is the trace itself"},
                                        {"absent", "No such file"},
                                        {".", "cannot be a disk"},
                                        {"empty", "smaller than a block"}}) {
    const Outcome outcome = replay({"t.csv", target});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(message));
  }
}

TEST_F(LiveReplay, PlaysToABlockDeviceUnlessItIsMounted) {
  if (access("/dev/loop-control", W_OK) != 0) {
    GTEST_SKIP() << "needs root and the loop driver";
  }
  write_trace(false);
  output_of({"mkfs.ext4", "-q", image, "16M"});
  create_directory(folder / "files");
  std::string device = output_of({"losetup", "--find", "--show", image});
  device.pop_back();
  EXPECT_EQ(replay({"t.csv", device}).status, 0);
  EXPECT_THAT(replay({"t.csv", image}).errors, HasSubstr("in use by " + device));
  output_of({"mount", device, "files"});
  EXPECT_THAT(replay({"t.csv", device}).errors, HasSubstr("is mounted"));
  output_of({"umount", "files"});
  output_of({"losetup", "--detach", device});
}

TEST_F(LiveReplay, ConcurrentReadsPassTheChecksumsOfBtrfs) {
  if (access("/dev/loop-control", W_OK) != 0 || !find_program("mkfs.btrfs") ||
      read_file("/proc/filesystems").find("btrfs") == std::string::npos) {
    GTEST_SKIP() << "needs root, the loop driver, btrfs-progs and a kernel with Btrfs";
  }
  std::string trace;
  for (int index = 0; index < 2000; ++index) {
    trace += fmt::format("0,h,0,Read,{},65536,1\n", index % 128 * 65536);
  }
  write_file(folder / "t.csv", trace);
  output_of({"truncate", "-s", "128M", image});
  output_of({"mkfs.btrfs", "-q", image});
  create_directory(folder / "files");
  // The mount ends with its namespace, however the test ends.
  const std::string script =
      "mount -o loop image files && head -c 8M /dev/urandom >files/f && sync files/f && "
      "exec \"$0\" replay t.csv files/f --mode fast --json";
  EXPECT_EQ(Json::parse(output_of({"unshare", "-m", "sh", "-c", script, kProstore}))["reads"],
            2000);
}

TEST_F(LiveReplay, TheTargetRecordsWhatIsReplayedToItAndNothingElse) {
  write_trace(true);
  serve({"--disk", "cheetah-10k7", "--size", "1G", "--record", "seen"});
  const Json result = report({"t.csv", url, "--allow-writes", "--plot", "plot.svg"});
  EXPECT_EQ(result["completed"], 101);
  // The drive takes its time over blocks that were never written.
  EXPECT_GT(result["latency_us"]["max"], 500);
  EXPECT_THAT(read_file(folder / "plot.svg"), HasSubstr("Outstanding I/Os"));
  EXPECT_EQ(server->stop(), 0);

  const std::vector<TraceRecord> records = recorded("seen");
  ASSERT_EQ(records.size(), 101U);
  for (int index = 0; index < 100; ++index) {
    EXPECT_EQ(records[index].offset, 1_MiB + 8_KiB * index);
    EXPECT_GT(records[index].measured.value_or(0s), 0s);
  }
  EXPECT_EQ(records.back().op, Op::kWrite);
  EXPECT_EQ(records.back().offset, kSectorSize);
}

TEST_F(LiveReplay, ARecordingHasEachLunsOwnAddressesFlushesAndTrims) {
  serve({"--disk", "none", "--luns", "2", "--size", "1G"});
  const std::string second = server->await_ready();
  ASSERT_TRUE(qemu_io(second, {"write 0 4k"}));
  ctl({"record", "seen"});
  EXPECT_THAT(shell({kProstore, "ctl", "record", "other"}).errors, HasSubstr("already"));
  output_of({"qemu-io", "-f", "raw", "-d", "unmap", second, "-c", "write 8k 4k", "-c", "flush",
             "-c", "discard 1M 1M"});
  EXPECT_THAT(ctl({"record"}), ContainsRegex("recording +false"));
  ASSERT_TRUE(qemu_io(second, {"write 16k 4k"}));

  std::map<Op, std::vector<Bytes>> offsets;
  for (const TraceRecord& record : recorded("seen")) {
    EXPECT_EQ(record.device, 2);
    offsets[record.op].push_back(record.offset);
  }
  EXPECT_THAT(offsets[Op::kWrite], ElementsAre(8_KiB));
  EXPECT_THAT(offsets[Op::kDiscard], ElementsAre(1_MiB));
  EXPECT_THAT(offsets[Op::kFlush], Not(IsEmpty()));
  const std::string before = read_file(folder / "seen");
  EXPECT_EQ(shell({kProstore, "ctl", "record", "seen"}).status, 2);
  EXPECT_EQ(read_file(folder / "seen"), before);
}

TEST_F(LiveReplay, AnInterruptGivesTheFiguresSoFar) {
  write_file(folder / "t.csv", "0,h,0,Read,0,4096,1\n36000000000,h,0,Read,0,4096,1\n");
  write_image();
  Background running(command({kProstore, "replay", "t.csv", image, "--json"}));
  ASSERT_TRUE(
      eventually([&] { return running.errors().find("1 requests of 2") != std::string::npos; }));
  EXPECT_EQ(running.stop(SIGINT), 1);
  const Json result = Json::parse(running.next_line());
  EXPECT_EQ(result["completed"], 1);
  EXPECT_EQ(result["interrupted"], true);
}

TEST_F(LiveReplay, ALostTargetIsAFailure) {
  write_file(folder / "t.csv", "0,h,0,Read,0,4096,1\n30000000,h,0,Read,8192,4096,1\n");
  serve({"--disk", "none", "--size", "1G"});
  Background running(command({kProstore, "replay", "t.csv", url}));
  ASSERT_TRUE(eventually(
      [this] { return !stats()["clients"].empty() && stats()["clients"][0]["reads"] == 1; }));
  server->stop();
  EXPECT_EQ(running.wait(), 1);
  EXPECT_THAT(running.errors(), HasSubstr("at offset 8192 failed"));
}

TEST_F(LiveReplay, TheFidelityExperimentRunsOverIscsi) {
  const Json result = Json::parse(output_of(
      {kProstore, "experiment", "run", "replay-fidelity", "--live", "--duration", "1s", "--json"}));
  EXPECT_EQ(result["claims"][1]["holds"], true);
  for (const Json& run : result["runs"]) {
    EXPECT_GT(run["result"]["replay"]["completed"], 200);
    EXPECT_EQ(run["result"]["replay"]["completed"], run["result"]["replay"]["issued"]);
  }
}

}  // namespace
}  // namespace prostore
