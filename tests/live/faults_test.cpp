#include "initiator_shim/iscsi/shim.h"
#include "tests/support/attached.h"
#include "tests/support/raw_client.h"

namespace prostore {
namespace {

constexpr int kUnrecoveredReadError = 0x031100;
constexpr int kManualIntervention = 0x020403;
constexpr int kPowerOnOccurred = 0x062901;

struct Injected : Attach {
  Json faults() const { return stats()["faults"]; }
  // Writes then stay in the cache for the 20 s of a spin-up.
  void stop_the_platters() {
    ctl({"set", "drive.power.standby-after", "1ms"});
    ASSERT_TRUE(eventually([this] { return stats()["disk"]["standby"] == true; }));
    ctl({"set", "drive.power.standby-after", "0s"});
  }
};

TEST_F(Injected, ABadSectorIsAMediumErrorUntilItIsWritten) {
  serve({"--luns", "2", "--set", "fault.medium-error.time=10ms"});
  RawClient second(server->await_ready());
  ctl({"fault", "medium-error", "--offset", "1025K", "--lun", "2"});
  EXPECT_EQ(RawClient(url).read(1_MiB).sense(), 0);
  EXPECT_EQ(second.read(1_MiB).sense(), kUnrecoveredReadError);
  EXPECT_EQ(second.verify(Bytes{}, 2_MiB), kUnrecoveredReadError);
  EXPECT_EQ(second.read(1_MiB, 1_KiB).sense(), 0);
  EXPECT_EQ(second.write(1_MiB, 7), 0);
  EXPECT_EQ(second.read(1_MiB).data, filled(4_KiB, 7));
  EXPECT_EQ(faults()["remapped_sectors"], 1);

  ctl({"fault", "medium-error"});
  EXPECT_FALSE(qemu_io(url, {"read 0 4k"}));
  EXPECT_EQ(faults()["unreadable_sectors"], 1);
}

TEST_F(Injected, AStallAndARemapCostTimeAndNoData) {
  serve({"--set", "fault.stall.time=300ms"});
  RawClient raw(url);
  ctl({"fault", "remap"});
  ctl({"fault", "stall"});
  const auto start = std::chrono::steady_clock::now();
  EXPECT_EQ(raw.write(1_MiB, 7), 0);
  EXPECT_GE(std::chrono::steady_clock::now() - start, 300ms);
  EXPECT_EQ(raw.read(1_MiB).data, filled(4_KiB, 7));
  EXPECT_EQ(faults()["stall"], 1);
  EXPECT_EQ(faults()["remap"], 1);
}

TEST_F(Injected, APowerLossDropsCachedWritesFromAnImageAndFencesTheirWriter) {
  serve({"--store", "disk.img", "--size", "1G"});
  RawClient raw(url);
  raw.write(Bytes{}, 1, 8_KiB);
  raw.flush();
  stop_the_platters();
  EXPECT_EQ(raw.write(4_KiB, 2, 8_KiB), 0);
  EXPECT_EQ(ctl({"fault", "power-loss"}), "lost_bytes  8192\n");
  EXPECT_TRUE(qemu_io(folder / "disk.img", {"read -P 1 0 8k", "read -P 0 8k 4k"}));

  EXPECT_EQ(raw.write(Bytes{}, 3), kManualIntervention);
  EXPECT_EQ(raw.flush(), kManualIntervention);
  EXPECT_EQ(RawClient(url).write(Bytes{}, 4), 0);
  EXPECT_EQ(raw.read(Bytes{}).data, filled(4_KiB, 4));
}

TEST_F(Injected, ACommandThatAPowerLossInterruptsIsNeverGood) {
  serve({"--set", "fault.power-loss.fence=off"});
  RawClient raw(url);
  ctl({"fault", "power-loss", "--after", "1"});
  EXPECT_EQ(raw.write(Bytes{}, 1), kPowerOnOccurred);
  EXPECT_EQ(raw.read(Bytes{}).sense(), kPowerOnOccurred);
  EXPECT_EQ(raw.read(Bytes{}).data, filled(4_KiB, 0));
}

TEST_F(Injected, WithoutTheFenceAttachWritesAgainWhatWasLost) {
  serve({"--scheduler", "argon", "--set", "fault.power-loss.fence=off"});
  attach_and_open();
  write_at(Bytes{}, 4_KiB, 7);
  ASSERT_TRUE(target_knows_of(4_KiB));
  ctl({"fault", "power-loss", "--after", "2"});
  ctl({"pull", "4K"});
  ASSERT_TRUE(target_knows_of(Bytes{}));
  write_at(1_MiB, 4_KiB, 8);
  ASSERT_EQ(fsync(file.get()), 0);
  EXPECT_EQ(faults()["power-loss"], 1);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 4k", "read -P 8 1M 4k"}));
}

TEST_F(Injected, WithoutTheFenceAShimLosesNothingToManyLossesAmongItsWrites) {
  serve({"--scheduler", "argon", "--set", "fault.power-loss.fence=off"});
  EventLoop loop;
  IscsiShim shim(loop, url, "iqn.2026-12.local.prostore:shim", CacheConfig{});
  for (int round = 1; round <= 10; ++round) {
    ctl({"fault", "power-loss", "--after", "20"});
    for (int page = 0; page < 32; ++page) {
      shim.cache().write(8_KiB * page, filled(4_KiB, round), [](std::error_code /*error*/) {});
    }
    std::optional<std::error_code> synced;
    shim.cache().sync([&synced](std::error_code error) { synced = error; });
    loop.run_until([&synced] { return synced.has_value(); });
    EXPECT_EQ(synced, std::error_code{});
    RawClient raw(url);
    EXPECT_EQ(std::ranges::count(raw.read(Bytes{}, 256_KiB).data, std::byte(round)), 128 << 10);
  }
}

TEST_F(Injected, AttachLearnsOfAPowerLossFromTheNextServer) {
  serve({"--store", "disk.img", "--size", "1G"});
  attach_and_open();
  stop_the_platters();
  write_at(Bytes{}, 4_KiB, 7);
  ASSERT_TRUE(target_knows_of(4_KiB));
  ctl({"pull", "4K"});
  ASSERT_TRUE(target_knows_of(Bytes{}));
  EXPECT_EQ(ctl({"fault", "power-loss"}), "lost_bytes  4096\n");
  server->stop(SIGKILL);
  serve_again({"--store", "disk.img"});
  EXPECT_EQ(fsync(file.get()), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 4k"}));
}

TEST_F(Injected, WhatDoesNotFitItsKindIsRefused) {
  serve({"--size", "1G"});
  const auto refusal = [this](const Words& words) {
    return shell(Words{kProstore, "ctl", "fault"} + words).errors;
  };
  EXPECT_THAT(refusal({"stall", "--offset", "0"}), HasSubstr("only medium-error or remap takes"));
  EXPECT_THAT(refusal({"remap", "--after", "1"}), HasSubstr("only power-loss takes"));
  EXPECT_THAT(refusal({"remap", "--size", "4K"}), HasSubstr("only a fault with an offset"));
  EXPECT_THAT(refusal({"remap", "--offset", "1G"}), HasSubstr("within the LUN"));
  EXPECT_THAT(refusal({"remap", "--offset", "0", "--rate", "1"}), HasSubstr("both given"));
  EXPECT_THAT(refusal({"power-loss", "--count", "2"}), HasSubstr("fails once"));
  EXPECT_THAT(refusal({"power-loss", "--seed", "x"}), HasSubstr("fault.seed"));
  EXPECT_THAT(refusal({"power-loss", "--after", ""}), HasSubstr("fault.power-loss.after"));
  EXPECT_FALSE(faults().contains("last"));
}

TEST_F(Injected, Ext4KeepsEverySyncedFileThroughPowerLosses) {
  if (access("/dev/loop-control", W_OK) != 0) {
    GTEST_SKIP() << "needs root and the loop driver";
  }
  create_directory(files);
  serve({"--size", "256M"});
  std::string device = attach({"--loop"});
  output_of({"mkfs.ext4", "-q", "-E", "lazy_itable_init=0", device});
  int synced = 0;
  const auto content = [](int number) {
    return std::string(20'000 + number, static_cast<char>('a' + number % 26));
  };
  const auto save = [&](int number) {
    const FileDescriptor out(open((files / std::to_string(number)).c_str(),
                                  O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
    const std::string text = content(number);
    return ::write(out.get(), text.data(), text.size()) == std::ssize(text) &&
           fsync(out.get()) == 0;
  };
  for (const char* writes : {"20", "21", "22"}) {
    output_of({"mount", device, files});
    ctl({"fault", "power-loss", "--after", writes});
    while (save(synced)) {
      ++synced;
    }
    EXPECT_GT(faults()["lost_bytes"], 0);
    ASSERT_TRUE(eventually([this] { return shell({"umount", files}).status == 0; }));
    EXPECT_EQ(client->stop(), 1);

    device = attach({"--loop"});
    output_of({"mount", device, files});  // It replays the journal.
    for (int number = 0; number < synced; ++number) {
      EXPECT_TRUE(read_file(files / std::to_string(number)) == content(number)) << number;
    }
    ASSERT_TRUE(unmount_files());
    output_of({"fsck.ext4", "-f", "-n", device});
  }
  EXPECT_GT(synced, 3);
}

}  // namespace
}  // namespace prostore
