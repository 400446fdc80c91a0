#include <linux/falloc.h>

#include <list>

#include "tests/support/attached.h"

namespace prostore {
namespace {

TEST_F(Attach, DirtyDataStaysInTheClientUntilFlushingIsTurnedOn) {
  serve({});
  attach_and_open();
  write_at(1_GiB, 8_MiB, 7);
  file.close();
  ASSERT_TRUE(target_knows_of(8_MiB));
  EXPECT_TRUE(qemu_io(url, {"read -P 0 1G 8M"}));
  EXPECT_EQ(stats()["signals"]["pull"], 0);

  ctl({"enable", "flush"});
  ASSERT_TRUE(eventually([this] { return stats()["signals"]["bytes_pulled"] == 8 << 20; }));
  EXPECT_TRUE(qemu_io(url, {"read -P 7 1G 8M"}));
  EXPECT_EQ(stats()["demand"]["writes"], 0);
}

TEST_F(Attach, FsyncReachesTheDisk) {
  serve({"--store", "disk.img", "--size", "1G"});
  attach_and_open();
  write_at(Bytes{1000}, Bytes{5000}, 7);
  ASSERT_EQ(fsync(file.get()), 0);
  const Json now = stats();
  EXPECT_EQ(now["demand"]["flushes"], 1);
  EXPECT_EQ(now["disk"]["cached_writes"], 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 0 0 1000", "read -P 7 1000 5000", "read -P 0 6000 1000"}));
}

TEST_F(Attach, APushTurnsALaterReadIntoAHit) {
  serve({});
  ASSERT_TRUE(qemu_io(url, {"write -P 5 1M 256k"}));
  attach_and_open();
  ctl({"push", "256K", "1M"});
  ASSERT_TRUE(eventually([this] { return stats()["signals"]["bytes_pushed"] == 256 << 10; }));
  const Json reads = stats()["demand"]["reads"];
  EXPECT_EQ(read_at(1_MiB, 256_KiB), filled(256_KiB, 5));
  EXPECT_EQ(stats()["demand"]["reads"], reads);
}

TEST_F(Attach, WatchShowsAPullOfARangeAndItsAnswer) {
  serve({});
  attach_and_open({"--initiator", "iqn.2026-12.local.prostore:mine"});
  write_at(Bytes{}, 64_KiB, 7);
  ASSERT_TRUE(target_knows_of(64_KiB));
  Background watch(command({kProstore, "ctl", "--json", "watch"}));
  ASSERT_TRUE(eventually([&] { return !watch.errors().empty(); }));

  ctl({"pull", "8K", "16K"});
  EXPECT_EQ(Json::parse(watch.next_line())["offset"], 16 << 10);
  const Json answer = Json::parse(watch.next_line());
  EXPECT_EQ(answer["client"], "iqn.2026-12.local.prostore:mine");
  EXPECT_EQ(answer["done_bytes"], 8 << 10);
  EXPECT_TRUE(qemu_io(url, {"read -P 0 0 16k", "read -P 7 16k 8k", "read -P 0 24k 40k"}));
  EXPECT_EQ(watch.stop(SIGINT), 0);
}

TEST_F(Attach, KeepsManyRequestsInFlight) {
  serve({"--disk", "cheetah-x15"});
  attach_and_open();
  std::atomic<bool> seen = false;
  std::list<std::jthread> readers;
  for (int reader = 0; reader < 16; ++reader) {
    readers.emplace_back([&, offset = 1_GiB * reader]() mutable {
      while (!seen) {
        read_at(offset += 1_MiB, 4_KiB);
      }
    });
  }
  EXPECT_TRUE(eventually([this] { return stats()["disk"]["outstanding"] == 16; }));
  seen = true;
}

TEST_F(Attach, ItsFileHasAFixedSizeLikeABlockDevice) {
  serve({"--disk", "none", "--size", "16M"});
  attach_and_open({"--cache", "1M"});
  EXPECT_EQ(write_at(8_MiB, 9_MiB, 7), 8 << 20);
  EXPECT_EQ(write_at(16_MiB, 4_KiB, 7), -1);
  EXPECT_EQ(errno, ENOSPC);
  EXPECT_EQ(ftruncate(file.get(), 0), 0);
  EXPECT_EQ(read_at(8_MiB, 9_MiB), filled(8_MiB, 7));
  EXPECT_EQ(fallocate(file.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, 16 << 20), 0);
  EXPECT_EQ(read_at(15_MiB, 1_MiB), filled(1_MiB, 0));
  EXPECT_EQ(stats()["store"]["allocated_bytes"], 0);
  EXPECT_EQ(output_of({"ls", mount}), "disk\n");
}

TEST_F(Attach, WritesBackWhenStopped) {
  serve({});
  attach_and_open();
  write_at(Bytes{}, 1_MiB, 7);
  EXPECT_EQ(client->stop(SIGINT), 0);
  EXPECT_FALSE(is_mounted());
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 1M"}));
}

TEST_F(Attach, HandsBackTheDisksCopiesWhenStopped) {
  serve({"--disk", "none", "--size", "1G", "--enable", "read-after-write", "--set",
         "idle.wait=1min"});
  attach();
  ctl({"fault", "lost-write"});
  ASSERT_TRUE(qemu_io(url, {"write -P 7 0 256k", "write -P 8 1M 1M"}));
  ASSERT_TRUE(eventually([this] { return stats()["signals"]["bytes_pushed"] >= 256 << 10; }));
  EXPECT_EQ(client->stop(), 0);
  ASSERT_TRUE(eventually([this] { return stats()["shims"].empty(); }));
  EXPECT_EQ(stats()["read_after_write"]["slots_lost"], 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 256k"}));
}

TEST_F(Attach, WritesBackWhenSomeoneUnmountsIt) {
  serve({});
  attach_and_open();
  write_at(Bytes{}, 1_MiB, 7);
  file.close();
  output_of({"fusermount3", "-u", mount});
  EXPECT_EQ(client->wait(), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 1M"}));
}

TEST_F(Attach, AFullTargetFailsFsyncAndTheExit) {
  serve({"--disk", "none", "--memory-limit", "64K"});
  attach_and_open();
  write_at(Bytes{}, 1_MiB, 7);
  EXPECT_EQ(fsync(file.get()), -1);
  EXPECT_EQ(errno, ENOSPC);
  EXPECT_EQ(read_at(Bytes{}, 1_MiB), filled(1_MiB, 7));
  EXPECT_EQ(client->stop(), 1);
  EXPECT_THAT(client->errors(), HasSubstr("1MiB of dirty data not written"));
}

TEST_F(Attach, SaysWhatWasLostWhenTheTargetGoes) {
  serve({});
  attach_and_open();
  write_at(Bytes{}, 1_MiB, 7);
  EXPECT_EQ(server->stop(), 0);
  EXPECT_EQ(client->wait(), 1);
  EXPECT_THAT(client->errors(), HasSubstr("lost the connection to the target, with 1MiB"));
  EXPECT_FALSE(is_mounted());
}

TEST_F(Attach, AFrozenOrKilledClientHoldsUpNoOtherAndLeavesNoMount) {
  serve({"--luns", "2"});
  attach_and_open();
  write_at(Bytes{}, 4_KiB, 7);
  file.close();
  ASSERT_TRUE(target_knows_of(4_KiB));
  client->send(SIGSTOP);
  ctl({"enable", "flush"});

  const std::string second_url = server->await_ready();
  Background second(command({kProstore, "attach", second_url, "second", "--expiry", "1h"}));
  write_file(folder / second.await_ready(), std::string(4096, 9));
  EXPECT_TRUE(eventually([&] { return qemu_io(second_url, {"read -P 9 0 4k", "sleep 60"}); }));

  client->stop(SIGKILL);
  EXPECT_TRUE(eventually([this] { return !is_mounted() && stats()["shims"].size() == 1; }));
  EXPECT_EQ(second.stop(), 0);
}

TEST_F(Attach, RefusesXenWithoutALoopDeviceOrWithoutXenstore) {
  serve({});
  const Words words{"env", "XENSTORED_PATH=missing", kProstore, "attach", url, mount, "--xen"};
  const Outcome no_loop = shell(words);
  EXPECT_EQ(no_loop.status, 2);
  EXPECT_THAT(no_loop.errors, HasSubstr("add --loop"));
  if (access("/dev/loop-control", W_OK) != 0) {
    GTEST_SKIP() << "the rest needs root and the loop driver";
  }
  const Outcome no_xen = shell(words + Words{"--loop"});
  EXPECT_EQ(no_xen.status, 1);
  EXPECT_THAT(no_xen.errors, testing::ContainsRegex("cannot reach xenstore.*in a Xen domain"));
}

TEST_F(Attach, IsRememberedThroughAPauseThatIsShorterThanTheLease) {
  serve({"--lease", "1h"});
  attach();
  ASSERT_TRUE(eventually([this] { return stats()["shims"].size() == 1; }));
  client->send(SIGSTOP);
  std::this_thread::sleep_for(5s);  // The poll's life and the default lease come to 4 s.
  EXPECT_EQ(stats()["shims"].size(), 1);
  client->send(SIGCONT);
  EXPECT_EQ(client->stop(), 0);
}

TEST_F(Attach, RefusesWhatItCannotAttachWithTheRemedy) {
  serve({});
  const auto refusal = [this](const std::string& target, const std::string& place) {
    const Outcome outcome = shell({kProstore, "attach", target, place});
    return std::to_string(outcome.status) + " " + outcome.errors;
  };
  EXPECT_THAT(refusal("disk1", mount), testing::ContainsRegex("^2 .*is not iscsi://"));
  EXPECT_THAT(refusal(url + "7", mount), testing::ContainsRegex("^1 .*cannot log in to LUN 17"));
  EXPECT_THAT(refusal(url, write_file(folder / "plain", "")),
              testing::ContainsRegex("^2 .*as a folder"));
  EXPECT_THAT(shell({kProstore, "attach", url, mount, "--cache", "4K"}).errors,
              HasSubstr("give 0, or 64KiB to"));
  attach();
  EXPECT_THAT(refusal(url, mount), testing::ContainsRegex("^2 .*attached already"));
  client->stop();
  server->stop();
  EXPECT_THAT(refusal(url, mount), testing::ContainsRegex("^1 .*check that the server runs"));
}

TEST_F(Attach, WithoutACacheItSeesOtherClientsWritesAndStillTakesPushes) {
  serve({});
  attach_and_open({"--cache", "0"});
  EXPECT_THAT(client->errors(), HasSubstr("do nothing without a cache"));
  write_at(Bytes{1000}, Bytes{5000}, 7);
  EXPECT_TRUE(qemu_io(url, {"read -P 0 0 1000", "read -P 7 1000 5000", "write -P 8 0 64k"}));
  EXPECT_EQ(read_at(Bytes{1000}, Bytes{5000}), filled(Bytes{5000}, 8));

  ctl({"push", "64K", "0"});
  ASSERT_TRUE(eventually([this] { return stats()["signals"]["bytes_pushed"] == 64 << 10; }));
  const Json reads = stats()["demand"]["reads"];
  EXPECT_EQ(read_at(Bytes{}, 64_KiB), filled(64_KiB, 8));
  EXPECT_EQ(stats()["demand"]["reads"], reads);
  ASSERT_TRUE(qemu_io(url, {"write -P 9 0 64k"}));
  EXPECT_EQ(read_at(Bytes{}, 64_KiB), filled(64_KiB, 9));
}

}  // namespace
}  // namespace prostore
