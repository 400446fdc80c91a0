#include "initiator_shim/iscsi/shim.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

// The apps of a served disk, with the shim that `attach` uses and with qemu-io.
struct Apps : LiveTest {
  void start(const Words& flags) {
    serve(Words{"--disk", "cheetah-10k7", "--size", "1G"} + flags);
    shim.emplace(loop, url, "iqn.2026-12.local.prostore:shim", CacheConfig{.expiry = 1h});
  }
  // Keeps the shim answering meanwhile.
  bool serving_signals_until(const std::function<bool()>& condition) {
    return eventually([&] {
      Timer pause(loop.clock(), [] {});
      pause.start_at(loop.wall_time() + 50ms);
      loop.run_until([&pause] { return !pause.running(); });
      return condition();
    });
  }
  bool qemu_io_beside_the_shim(const std::string& operation) {
    Background client(command({"qemu-io", "-f", "raw", url, "-c", operation}));
    return serving_signals_until([&client] { return !is_running(client.id()); }) &&
           client.wait() == 0;
  }
  Buffer read_page(Bytes offset) {
    Buffer data(kPageSize.count());
    bool done = false;
    shim->cache().read(offset, data, [&done](std::error_code error) {
      EXPECT_FALSE(error);
      done = true;
    });
    loop.run_until([&done] { return done; });
    return data;
  }
  Json counts() const { return stats()["read_after_write"]; }

  EventLoop loop;
  std::optional<IscsiShim> shim;
};

TEST_F(Apps, AHotTrackIsPushedAndNeverGoesStale) {
  start({"--enable", "track-push", "--set", "drive.buffer.read-ahead=0"});
  read_page(128_KiB);
  read_page(64_KiB);
  ASSERT_TRUE(serving_signals_until([this] { return stats()["signals"]["answered"] == 1; }));
  ASSERT_TRUE(qemu_io(url, {"write -P 7 8k 4k"}));

  EXPECT_EQ(read_page(16_KiB), filled(kPageSize, 0));
  EXPECT_EQ(shim->cache().counters().read_hits, 1);
  EXPECT_EQ(read_page(8_KiB), filled(kPageSize, 7));
  EXPECT_EQ(stats()["signals"]["failed_checks"], 1);
}

TEST_F(Apps, AShimLendsItsCopyToAPlainClient) {
  start({"--enable", "coop-cache", "--set", "coop-cache.wait=30s", "--set", "signals.timeout=30s",
         "--set", "drive.buffer.read-ahead=0", "--set", "drive.buffer.keeps-read-data=off"});
  ASSERT_TRUE(qemu_io(url, {"write -P 7 1M 4k"}));
  read_page(1_MiB);
  EXPECT_TRUE(qemu_io_beside_the_shim("read -P 7 1M 4k"));
  EXPECT_EQ(stats()["apps"]["coop-cache"]["borrowed"], 1);
}

TEST_F(Apps, DirtyPagesReachABusyDiskInItsGaps) {
  start({"--enable", "free-block"});
  const Background reader(command({"iscsi-perf", "-m", "1", "-b", "8", "-r", url}));
  const Buffer page = filled(kPageSize, 3);
  for (int index = 1; index < 50; ++index) {
    shim->cache().write(20_MiB * index, page, [](std::error_code /*error*/) {});
  }
  EXPECT_TRUE(serving_signals_until([this] { return shim->cache().unwritten() == Bytes{}; }));
  EXPECT_GT(stats()["disk"]["free_writes"], 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 3 20M 4k", "read -P 3 980M 4k"}));
}

TEST_F(Apps, TheDiskPullsBeforeItStops) {
  start({"--set", "spin-down.timeout=200ms"});
  const Buffer page = filled(kPageSize, 3);
  shim->cache().write(1_MiB, page, [](std::error_code /*error*/) {});
  ASSERT_TRUE(serving_signals_until([this] { return stats()["shims"][0]["dirty_bytes"] > 0; }));
  ctl({"enable", "spin-down"});
  EXPECT_TRUE(serving_signals_until([this] { return stats()["disk"]["standby"] == true; }));
  EXPECT_TRUE(serving_signals_until([this] { return stats()["signals"]["bytes_pulled"] == 4096; }));
}

TEST_F(Apps, AShimHoldsItsWritesAtAHighPriceAndSendsThemAtALowOne) {
  // Half of the store is taken, so memory has a price for as long as its k is small.
  start({"--memory-limit", "8M", "--set", "pricing.memory.k=1"});
  ASSERT_TRUE(qemu_io(url, {"write 16M 4M"}));
  ctl({"enable", "pricing"});
  shim->cache().write(Bytes{}, filled(kPageSize, 7), [](std::error_code /*error*/) {});
  ASSERT_TRUE(serving_signals_until([this] { return stats()["signals"]["price"] > 5; }));
  EXPECT_EQ(stats()["apps"]["pricing"]["memory_ppm"], 500'000);
  EXPECT_EQ(shim->cache().unwritten(), kPageSize);

  ctl({"set", "pricing.memory.k", "1000000"});
  EXPECT_TRUE(serving_signals_until([this] { return shim->cache().unwritten() == Bytes{}; }));
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 4k"}));
}

TEST_F(Apps, ALostWriteIsRepairedOnlyWithReadAfterWriteOn) {
  serve({"--store", "disk.img", "--size", "16M"});
  const std::string image = folder / "disk.img";
  ctl({"fault", "lost-write"});
  ASSERT_TRUE(qemu_io(url, {"write -P 7 0 4k"}));
  ctl({"enable", "read-after-write"});
  ctl({"fault", "lost-write", "--count", "1"});
  ASSERT_TRUE(qemu_io(url, {"write -P 8 1M 4k", "read -P 8 1M 4k"}));
  ASSERT_TRUE(eventually([this] { return counts()["repaired"] == 1; }));
  EXPECT_EQ(counts()["pending"], 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 0 0 4k"}));
  EXPECT_EQ(read_file(image).substr(1 << 20, 4096), std::string(4096, 8));
  EXPECT_EQ(stats()["faults"]["last"]["offset"], 1 << 20);
}

TEST_F(Apps, ACopyAtTheShimServesAReadAndMendsTheMedia) {
  start({"--enable", "read-after-write", "--set", "read-after-write.mode=strict", "--set",
         "idle.wait=1h", "--set", "signals.timeout=1min", "--lease", "1h"});
  ASSERT_TRUE(serving_signals_until([this] { return stats()["shims"][0]["keep_bytes"] > 0; }));
  ctl({"fault", "torn-write"});
  ASSERT_TRUE(qemu_io_beside_the_shim("write -P 7 0 8M"));
  ASSERT_TRUE(
      serving_signals_until([this] { return stats()["signals"]["bytes_pushed"] == 7 << 20; }));
  EXPECT_TRUE(qemu_io_beside_the_shim("read -P 7 0 8M"));

  ctl({"set", "idle.wait", "1ms"});
  ASSERT_TRUE(serving_signals_until([this] { return counts()["pending"] == 0; }));
  EXPECT_EQ(counts()["repaired"], 1);
  EXPECT_EQ(counts()["bytes_verified"], 8 << 20);
  EXPECT_TRUE(serving_signals_until(
      [this] { return stats()["signals"]["bytes_pulled"] == stats()["signals"]["bytes_pushed"]; }));
}

TEST_F(Apps, AServerThatStopsWithAFileUnverifiedSaysSo) {
  serve({"--store", "disk.img", "--size", "16M", "--enable", "read-after-write", "--set",
         "idle.wait=1h"});
  ASSERT_TRUE(qemu_io(url, {"write -P 7 0 4k"}));
  EXPECT_EQ(server->stop(), 0);
  EXPECT_THAT(server->errors(), HasSubstr("1 write(s)"));
}

TEST_F(Apps, ABadFaultIsRefusedAndArmsNothing) {
  serve({"--disk", "none"});
  for (const Words& words :
       {Words{"gremlin"}, Words{"lost-write", "--rate", "2"}, Words{"lost-write", "--count", "-1"},
        Words{"lost-write", "--count", "1", "--rate", "0.5"}, Words{"lost-write", "--seed", "x"}}) {
    EXPECT_EQ(shell(Words{kProstore, "ctl", "fault"} + words).status, 2) << words.back();
  }
  EXPECT_TRUE(qemu_io(url, {"write -P 7 0 4k", "read -P 7 0 4k"}));
}

}  // namespace
}  // namespace prostore
