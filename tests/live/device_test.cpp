#include <fmt/format.h>

#include <iterator>

#include "initiator_shim/iscsi/shim.h"
#include "os/block_device.h"
#include "tests/support/direct_io.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

using testing::ContainsRegex;

constexpr std::uint8_t kWrite = 0x2a;

// Of ten bytes, for the first eight blocks.
Buffer first_page_cdb(std::uint8_t opcode, std::uint8_t flags) {
  Buffer cdb = filled(Bytes{10}, 0);
  cdb[0] = std::byte{opcode};
  cdb[1] = std::byte{flags};
  cdb[8] = std::byte{8};
  return cdb;
}

struct RealDevice : LiveTest {
  void SetUp() override {
    if (!open_direct(image)) {
      GTEST_SKIP() << kNeedsDirectIo;
    }
  }

  std::string refusal(const Words& words) const {
    const Outcome outcome = shell(Words{kProstore} + words);
    return std::to_string(outcome.status) + " " + outcome.errors;
  }
  std::string refusal_to_serve(const Words& flags) const {
    return refusal(Words{"serve", "--listen", "127.0.0.1:0", "--control", "other.sock"} + flags);
  }
  // Keeps a queue of writes going until it is stopped.
  Command endless_writes(const std::string& target) const {
    return command({"qemu-img", "bench", "-w", "-c", "100000000", "-d", "16", "-s", "4096",
                    "--pattern", "9", "-f", "raw", target});
  }
  bool writes_go_on() const {
    const std::int64_t before = stats()["demand"]["writes"];
    return eventually([&] { return stats()["demand"]["writes"] > before + 32; });
  }
  // Keeps the shims answering meanwhile.
  bool serving_signals_until(const std::function<bool()>& condition) {
    return eventually([&] {
      Timer pause(loop.clock(), [] {});
      pause.start_at(loop.wall_time() + 10ms);
      loop.run_until([&pause] { return !pause.running(); });
      return condition();
    });
  }

  std::string image = filled_file(folder / "disk.img", 8_MiB, 1);
  EventLoop loop;
};

TEST_F(RealDevice, KeepsDataWhileTheSchedulerChangesUnderLoad) {
  serve({"--device", image, "--luns", "2", "--shares", "70,30", "--set", "qbox.batch=10ms"});
  Background load(endless_writes(server->await_ready()));
  int pattern = 10;
  for (const char* scheduler : {"qbox", "fifo", "argon", "qbox"}) {
    ASSERT_TRUE(writes_go_on());
    ctl({"set", "scheduler", scheduler});
    ++pattern;
    EXPECT_TRUE(qemu_io(
        url, {fmt::format("aio_write -P {} 0 1M", pattern),
              fmt::format("aio_write -P {} 1M 64k", pattern), "aio_flush", "write -z 64k 64k",
              fmt::format("write -f -P {} 2M 4k", pattern), "discard 128k 64k", "flush",
              "read -P 0 64k 128k", fmt::format("read -P {} 192k 896k", pattern),
              fmt::format("read -P {} 2M 4k", pattern), "read -P 1 3M 1M"}))
        << scheduler;
  }
  EXPECT_GT(stats()["scheduler"]["streams"][0]["turns"], 0);

  EXPECT_EQ(server->stop(), 0);
  EXPECT_EQ(bytes_in(image, Bytes{}, 64_KiB), filled(64_KiB, pattern));
  EXPECT_EQ(bytes_in(image, 4_MiB, 64_KiB), filled(64_KiB, 9));
  EXPECT_EQ(Bytes(std::filesystem::file_size(image)), 8_MiB);
  EXPECT_TRUE(qemu_io(serve({"--device", image}), {"read -P 9 4M 64k"}));
}

TEST_F(RealDevice, ClaimsNothingThatOnlyAModelKnows) {
  serve({"--device", image});
  ASSERT_TRUE(qemu_io(url, {"read 0 4k"}));
  const Json all = stats();
  EXPECT_EQ(all["store"]["kind"], "device");
  EXPECT_GT(all["disk"]["busy_s"], 0);
  EXPECT_TRUE(all["luns"][0]["head_s"].is_null());
  EXPECT_TRUE(all["lateness_us"]["p99"].is_null());
  EXPECT_THAT(ctl({"stats"}), ContainsRegex("lateness_us.p99 +null"));
}

TEST_F(RealDevice, RefusesWithTheRemedy) {
  EXPECT_THAT(refusal_to_serve({"--device", image, "--disk", "none"}),
              ContainsRegex("^2 .*leave out either disk or device"));
  serve({"--device", image});
  EXPECT_THAT(refusal_to_serve({"--device", image}), ContainsRegex("^1 .*stop its server"));
  EXPECT_THAT(refusal_to_serve({"--store", image}), ContainsRegex("^1 .*stop its server"));
  EXPECT_THAT(refusal({"ctl", "enable", "read-after-write"}), ContainsRegex("^2 .*use --store"));
  EXPECT_THAT(refusal({"ctl", "fault", "lost-write"}), ContainsRegex("^2 .*use --store"));
}

TEST_F(RealDevice, FlushingPullsDirtyDataToTheDevice) {
  serve({"--device", image, "--scheduler", "qbox", "--enable", "flush"});
  IscsiShim shim(loop, url, "iqn.2026-12.local.prostore:shim", CacheConfig{});
  const Buffer page = filled(kPageSize, 7);
  shim.cache().write(8_KiB, page, [](std::error_code error) { EXPECT_FALSE(error); });
  EXPECT_TRUE(serving_signals_until([this] { return stats()["signals"]["bytes_pulled"] == 4096; }));
  EXPECT_EQ(bytes_in(image, 8_KiB, kPageSize), page);
}

// The shim has the disk for a long quantum, so its pushed read passes a write that came first.
TEST_F(RealDevice, APushThatPassesAWaitingWriteDoesNotGoStale) {
  serve({"--device", image, "--scheduler", "argon", "--set", "argon.quantum=1min"});
  IscsiShim shim(loop, url, "iqn.2026-12.local.prostore:shim", CacheConfig{});
  Buffer data(kPageSize.count());
  const auto read = [&](Bytes offset) {
    bool done = false;
    shim.cache().read(offset, data, [&done](std::error_code /*error*/) { done = true; });
    loop.run_until([&done] { return done; });
  };
  IscsiSession writer(loop, url, "iqn.2026-12.local.prostore:writer");
  ASSERT_TRUE(serving_signals_until([this] { return stats()["shims"].size() == 1; }));
  read(4_MiB);

  const Buffer page = filled(kPageSize, 7);
  bool written = false;
  writer.submit({first_page_cdb(kWrite, 0), {}, page},
                [&written](std::error_code error, Bytes /*size*/) { written = !error; });
  ASSERT_TRUE(
      serving_signals_until([&] { return written || stats()["disk"]["outstanding"] == 1; }));
  ctl({"push", "8K", "0"});
  ASSERT_TRUE(serving_signals_until([this] { return stats()["signals"]["answered"] == 1; }));
  const bool passed = !written;  // On a slow machine the quantum has lapsed first.
  ctl({"set", "scheduler", "fifo"});
  ASSERT_TRUE(serving_signals_until([&written] { return written; }));

  read(Bytes{});
  EXPECT_EQ(data, page);
  EXPECT_EQ(stats()["signals"]["failed_checks"], passed ? 1 : 0);
}

struct RealBlockDevice : RealDevice {
  void SetUp() override {
    if (geteuid() != 0 || access("/dev/loop-control", W_OK) != 0) {
      GTEST_SKIP() << "needs root and the loop driver";
    }
    RealDevice::SetUp();
    create_directory(files);
  }
  void TearDown() override {
    if (server) {
      server->stop();
    }
    if (!device.empty()) {
      shell({"umount", files});
      output_of({"losetup", "--detach", device});
    }
  }

  void set_up_loop(const Words& flags) {
    device = output_of(Words{"losetup", "--find", "--show", image} + flags);
    device = device.substr(0, device.find('\n'));
  }
  void mount_file_system() {
    set_up_loop({});
    output_of({"mkfs.ext4", "-q", device});
    output_of({"mount", device, files});
  }

  std::filesystem::path files = folder / "files";
  std::string device;
};

TEST_F(RealBlockDevice, ServesFourKilobyteBlocksAndKeepsOthersOut) {
  set_up_loop({"--sector-size", "4096"});
  serve({"--device", device, "--scheduler", "qbox"});
  EXPECT_THAT(output_of({"iscsi-readcapacity16", url}), HasSubstr("LENGTH IN BYTES:4096"));
  EXPECT_TRUE(
      qemu_io(url, {"write -P 7 512 64k", "write -z 8k 4k", "discard 16k 4k", "flush",
                    "read -P 1 0 512", "read -P 7 512 7k", "read -P 0 8k 4k", "read -P 0 16k 4k"}));
  EXPECT_EQ(bytes_in(image, 20_KiB, 4_KiB), filled(4_KiB, 7));
  EXPECT_THAT(refusal_to_serve({"--device", device}), ContainsRegex("^1 .*mounted or in use"));
  EXPECT_THAT(refusal_to_serve({"--device", image}), ContainsRegex("^1 .*in use by /dev/loop"));
}

TEST_F(RealBlockDevice, FlushesItForWhatHasToBeDurableAndForNothingElse) {
  set_up_loop({});
  serve({"--device", device});
  IscsiSession session(loop, url, "iqn.2026-12.local.prostore:test");
  const auto flushes = [this] {
    constexpr int kFlushesField = 15;
    std::istringstream fields(BlockDevice::at(device).attribute("stat"));
    return *std::next(std::istream_iterator<std::int64_t>(fields), kFlushesField);
  };
  const auto flushes_for = [&](std::uint8_t opcode, std::uint8_t flags, Bytes size) {
    const std::int64_t before = flushes();
    const Buffer data = filled(size, 7);
    bool done = false;
    session.submit({first_page_cdb(opcode, flags), {}, data},
                   [&done](std::error_code error, Bytes /*size*/) {
                     EXPECT_FALSE(error);
                     done = true;
                   });
    loop.run_until([&done] { return done; });
    return flushes() - before;
  };
  constexpr std::uint8_t kSynchronizeCache = 0x35;
  constexpr std::uint8_t kWriteSame = 0x41;
  constexpr std::uint8_t kFua = 0x08;
  EXPECT_EQ(flushes_for(kWrite, 0, kPageSize), 0);
  EXPECT_GT(flushes_for(kSynchronizeCache, 0, Bytes{}), 0);
  EXPECT_GT(flushes_for(kWrite, kFua, kPageSize), 0);
  ctl({"set", "drive.write-cache.enabled", "off"});
  EXPECT_GT(flushes_for(kWrite, 0, kPageSize), 0);
  EXPECT_GT(flushes_for(kWriteSame, 0, kSectorSize), 0);
}

TEST_F(RealBlockDevice, ServesAReadOnlyOneReadOnly) {
  set_up_loop({"--read-only"});
  serve({"--device", device});
  EXPECT_FALSE(qemu_io(url, {"write -P 7 0 4k"}));
  output_of({"qemu-io", "-r", "-f", "raw", url, "-c", "read -P 1 0 4k"});
}

TEST_F(RealBlockDevice, RefusesOneThatIsMounted) {
  mount_file_system();
  EXPECT_THAT(refusal_to_serve({"--device", device}), ContainsRegex("^1 .*unmount it"));
}

TEST_F(RealBlockDevice, AFullFileSystemFailsWritesAndServesOn) {
  mount_file_system();
  const std::filesystem::path sparse = filled_file(files / "sparse.img", 4_KiB, 3);
  resize_file(sparse, (64_MiB).count());
  serve({"--device", sparse});
  EXPECT_THAT(shell({"qemu-io", "-f", "raw", url, "-c", "write 1M 16M"}).output,
              HasSubstr("No space left"));
  EXPECT_TRUE(qemu_io(url, {"read -P 3 0 4k"}));
}

}  // namespace
}  // namespace prostore
