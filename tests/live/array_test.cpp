#include "initiator_shim/iscsi/shim.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

struct ArrayLive : LiveTest {
  void start(const Words& flags) {
    serve(Words{"--disk", "cheetah-10k7", "--size", "32M"} + flags);
  }
  Json array() const { return stats()["array"]; }
  bool rebuilds() const {
    return eventually([this] { return array()["degraded"] == false; });
  }
};

struct RedundantLive : ArrayLive, testing::WithParamInterface<Words> {};

TEST_P(RedundantLive, ServesThroughTheFailureAndRebuildOfEachMember) {
  start(GetParam() + Words{"--set", "rebuild.delay=200ms", "--scheduler", "argon", "--enable",
                           "flush,track-push,read-after-write,pricing"});
  ASSERT_TRUE(qemu_io(url, {"write -P 99 0 3M"}));
  for (int member = 1; member <= array()["disks"]; ++member) {
    const std::string number = std::to_string(member);
    ctl({"fault", "member-failure", "--member", number});
    EXPECT_EQ(array()["failures"], member);
    EXPECT_TRUE(qemu_io(url, {"read -P 99 0 3M", "write -P " + number + " 20M 300k"}));
    ASSERT_TRUE(rebuilds());
    EXPECT_TRUE(qemu_io(url, {"read -P " + number + " 20M 300k", "read -P 0 3M 1M"}));
  }
  EXPECT_GT(stats()["energy"]["joules"], 0);
}

INSTANTIATE_TEST_SUITE_P(Array, RedundantLive,
                         testing::Values(Words{"--layout", "raid1", "--disks", "2"},
                                         Words{"--layout", "raid5", "--disks", "3"},
                                         Words{"--layout", "e-paraid", "--disks", "4",
                                               "--gear-level", "raid5"},
                                         Words{"--layout", "fast", "--disks", "3"}));

TEST_F(ArrayLive, DataWrittenInOneGearIsReadInTheOther) {
  write_file(folder / "quick.xml", R"(<disk><capacity>1GB</capacity><rpm>10000</rpm>
      <zones sectors-per-track="500"/><seek single="0.5ms" average="4ms" full="9ms"/>
      <head-switch>0.5ms</head-switch><power spin-up-time="50ms"/></disk>)");
  start({"--disk", "quick.xml", "--layout", "paraid", "--disks", "4"});
  int pattern = 0;
  for (const std::string gear : {"3", "4", "3"}) {
    ASSERT_TRUE(qemu_io(url, {"write -P " + std::to_string(++pattern) + " 0 4M"}));
    ctl({"set", "paraid.gear", gear});
    ASSERT_TRUE(eventually([&] { return array()["members"][3]["standby"] == (gear == "3"); }));
    ASSERT_TRUE(eventually([this] { return array()["shifting"] == false; }));
    EXPECT_TRUE(qemu_io(url, {"read -P " + std::to_string(pattern) + " 0 4M"}));
  }
  EXPECT_EQ(array()["copied_bytes"], (3_MiB).count());
  EXPECT_EQ(stats()["energy"]["spin_ups"], 1);
}

TEST_F(ArrayLive, AnImageOpensUnderAnyLayout) {
  start({"--store", "disk.img", "--layout", "raid5", "--disks", "3"});
  ASSERT_TRUE(qemu_io(url, {"write -P 5 1M 1M"}));
  ctl({"fault", "member-failure"});
  server->stop();
  start({"--store", "disk.img", "--layout", "fast", "--disks", "3"});
  EXPECT_TRUE(qemu_io(url, {"read -P 5 1M 1M"}));
  EXPECT_GT(stats()["disk"]["media_reads"], 0);
}

TEST_F(ArrayLive, FastKeepsASecondInitiatorOffALunThatIsLeased) {
  start({"--layout", "fast", "--disks", "3", "--set", "fast.lease=1h"});
  ASSERT_TRUE(qemu_io(url, {"write -P 5 0 4k"}));
  EventLoop loop;
  IscsiShim other(loop, url, "iqn.2026-12.local.prostore:other", CacheConfig{});
  const auto other_reads = [&] {
    Buffer data(4096);
    std::optional<std::error_code> result;
    other.cache().read(Bytes{}, data, [&result](std::error_code error) { result = error; });
    loop.run_until([&result] { return result.has_value(); });
    return !*result && data == filled(4_KiB, 5);
  };
  EXPECT_FALSE(other_reads());
  ctl({"set", "fast.lease", "0"});
  EXPECT_TRUE(other_reads());
}

TEST_F(ArrayLive, FastHandsALunOverWhenItsHolderHasLeft) {
  start({"--layout", "fast", "--disks", "3", "--set", "fast.lease=500ms"});
  ASSERT_TRUE(qemu_io(url, {"write -P 5 0 4k"}));
  EXPECT_EQ(shell({"iscsi-perf", "-t", "1", url}).status, 0);
  EXPECT_EQ(stats()["clients"].size(), 2U);
}

TEST_F(ArrayLive, WhatCannotWorkIsRefusedWithStatusTwo) {
  const auto refusal = [this](const Words& words) {
    const Outcome outcome = shell(Words{kProstore} + words);
    EXPECT_EQ(outcome.status, 2);
    return outcome.errors;
  };
  EXPECT_THAT(refusal({"serve", "--listen", "127.0.0.1:0", "--layout", "raid5", "--disks", "2"}),
              HasSubstr("--layout: raid5 needs at least 3 disks"));
  start({});
  EXPECT_THAT(refusal({"ctl", "fault", "member-failure"}), HasSubstr("no redundancy"));
  EXPECT_THAT(refusal({"ctl", "fault", "member-failure", "--rate", "0.1"}),
              HasSubstr("not by chance"));
  EXPECT_THAT(refusal({"ctl", "fault", "lost-write", "--member", "1"}),
              HasSubstr("only member-failure"));
}

}  // namespace
}  // namespace prostore
