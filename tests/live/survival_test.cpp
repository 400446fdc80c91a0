#include "tests/support/attached.h"
#include "tests/support/live_client.h"
#include "tests/support/raw_client.h"
#include "tests/support/relay.h"

namespace prostore {
namespace {

// A witness works on the same LUN throughout, and must notice nothing.
struct Survival : Attach {
  void serve_with_a_witness(const Words& flags = {}) {
    serve(Words{"--size", "1G", "--enable", kAllApps} + flags);
    witness.emplace(loop, url, 1, true, 5ms).busy = true;
  }
  bool while_working(const std::function<bool()>& condition) {
    return eventually([&] {
      run_for(loop, 20ms);
      return condition();
    });
  }
  void work_on() {
    const std::int64_t enough = witness->work.syncs + 2;
    ASSERT_TRUE(while_working([&] { return witness->work.syncs >= enough; }));
  }
  bool outstanding_reaches(RawClient& raw, int commands) const {
    return raw.run_until([&] { return stats()["disk"]["outstanding"] >= commands; });
  }
  void TearDown() override {
    if (witness) {
      work_on();
      expect_intact(loop, *witness);
    }
    Attach::TearDown();
  }

  EventLoop loop;
  std::optional<LiveClient> witness;
};

TEST_F(Survival, AClientFrozenAndKilledWithIoOutstanding) {
  serve_with_a_witness();
  for (const int signal : {SIGSTOP, SIGKILL}) {
    Background reader(command({"iscsi-perf", "-m", "32", "-b", "256", "-r", url}));
    // Stalls let its commands pile up, however slow the machine is.
    ASSERT_TRUE(while_working([this] {
      ctl({"fault", "stall"});
      return stats()["disk"]["outstanding"] > 24;
    }));
    reader.send(signal);
    work_on();
    EXPECT_EQ(reader.stop(SIGKILL), 128 + SIGKILL);
  }
}

TEST_F(Survival, AShimFrozenAndKilledWithAPollPushesAndCopiesOutstanding) {
  serve_with_a_witness({"--set", "read-after-write.drive-cache=512K"});
  attach_and_open();
  write_at(64_MiB, 4_MiB, 7);
  ASSERT_EQ(fsync(file.get()), 0);
  write_at(128_MiB, 1_MiB, 8);
  file.close();
  ctl({"push", "4M", "256M"});
  client->send(SIGSTOP);
  ctl({"push", "4M", "512M"});
  ASSERT_TRUE(qemu_io(url, {"write -P 9 256M 1M"}));
  work_on();
  client->stop(SIGKILL);
  EXPECT_TRUE(while_working([this] { return stats()["shims"].size() == 1; }));
  EXPECT_TRUE(qemu_io(url, {"read -P 7 64M 4M", "read -P 9 256M 1M"}));
}

TEST_F(Survival, ClientsThatDropTheirConnectionsKeepWhatTheySynced) {
  serve_with_a_witness();
  for (const bool has_shim : {false, true}) {
    LiveClient other(loop, url, has_shim ? 2 : 3, has_shim, 1ms);
    other.busy = true;
    for (int crash = 0; crash < 3; ++crash) {
      loop.run_until([&, enough = other.work.syncs + 1] {
        return other.work.syncs >= enough && other.work.outstanding() > 0;
      });
      other.crash();
    }
    expect_intact(loop, other);
  }
}

TEST_F(Survival, AbortsAndALunResetWithCommandsAndAPollHeld) {
  serve_with_a_witness({"--set", "fault.stall.time=500ms"});
  work_on();
  RawClient raw(url);
  ASSERT_EQ(raw.write(64_MiB, 7), 0);
  ASSERT_EQ(raw.flush(), 0);
  raw.await(raw.start_poll());
  for (const bool reset : {false, true}) {
    ctl({"fault", "stall"});
    const RawClient::Task& poll = raw.start_poll();
    const RawClient::Task& write = raw.start_write(128_MiB, 8);
    for (int index = 0; index < 16; ++index) {
      raw.start_read(32_MiB * index);
    }
    ASSERT_TRUE(
        raw.run_until([&] { return write.status || stats()["disk"]["outstanding"] >= 16; }));
    EXPECT_TRUE(reset ? raw.reset_lun() : raw.abort(poll) && raw.abort(write));
    EXPECT_TRUE(eventually([&] { return raw.read(64_MiB).data == filled(4_KiB, 7); }));
    work_on();
  }
}

TEST_F(Survival, AShimWhoseConnectionIsCutGoesOnWhereItWas) {
  serve({"--size", "1G", "--enable", kAllApps});
  Relay relay(url);
  witness.emplace(loop, relay.url(), 1, true, 1ms).busy = true;
  for (int cut = 1; cut <= 3; ++cut) {
    work_on();
    loop.run_until([this] { return witness->work.outstanding() > 0; });
    relay.cut();
    ASSERT_TRUE(while_working([&] { return relay.connections() > cut; }));
  }
  expect_intact(loop, *witness);
  witness.reset();
}

// The commands would take an hour, so a stop that waited for them would not end in this test.
TEST_F(Survival, ServeStopsWith32SlowCommandsInFlightAndKeepsWhatWasFlushed) {
  serve({"--store", "disk.img", "--size", "1G", "--set", "fault.stall.time=1h"});
  RawClient raw(url);
  raw.write(Bytes{}, 7);
  raw.flush();
  ctl({"fault", "stall"});
  for (int index = 1; index <= 32; ++index) {
    raw.start_write(1_MiB * index, 8);
  }
  ASSERT_TRUE(outstanding_reaches(raw, 32));
  const pid_t tgtd = server->first_child();
  EXPECT_EQ(server->stop(), 0);
  EXPECT_FALSE(is_running(tgtd));
  EXPECT_TRUE(is_empty(scratch));
  EXPECT_TRUE(qemu_io(folder / "disk.img", {"read -P 7 0 4k"}));
}

TEST_F(Survival, AttachOutlivesAKilledServerAndResendsItsDirtyData) {
  const Words flags = {"--store", "disk.img", "--size", "1G"};
  serve(flags);
  witness.emplace(loop, url, 1, true, 5ms).busy = true;
  attach_and_open();
  write_at(64_MiB, 1_MiB, 7);
  ASSERT_EQ(fsync(file.get()), 0);
  write_at(65_MiB, 1_MiB, 8);
  work_on();
  kill(server->first_child(), SIGKILL);
  server->stop(SIGKILL);
  ASSERT_TRUE(client->says("lost the connection"));
  EXPECT_EQ(write_at(66_MiB, 64_KiB, 9), 64 << 10);

  server.emplace(command(Words{kProstore, "serve", "--listen", portal(), "--enable", "flush",
                               "--set", "flush.predict=off"} +
                         flags));
  server->await_ready();
  EXPECT_TRUE(while_working([this] { return stats()["signals"]["bytes_pulled"] >= 1 << 20; }));
  EXPECT_EQ(fsync(file.get()), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 64M 1M", "read -P 8 65M 1M", "read -P 9 66M 64k"}));
  EXPECT_EQ(client->stop(), 0);
}

TEST_F(Survival, AttachWritesToNoOtherDiskAndWaitsForItsOwn) {
  serve({"--store", "disk.img", "--size", "1G"});
  attach_and_open();
  write_at(Bytes{}, 1_MiB, 7);
  server->stop();
  client->send(SIGTERM);
  serve_again({"--store", "other.img", "--size", "1G"});
  ASSERT_TRUE(client->says("has another disk now"));
  EXPECT_EQ(stats()["store"]["allocated_bytes"], 0);
  server->stop();
  serve_again({"--store", "disk.img"});
  EXPECT_EQ(client->wait(), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 1M"}));
}

TEST_F(Survival, AttachGivesUpAfterItsPatienceOrOnADiskInRamThatHasGone) {
  serve({"--store", "disk.img", "--size", "1G"});
  attach_and_open({"--reconnect", "300ms"});
  write_at(Bytes{}, 4_KiB, 7);
  server->stop();
  EXPECT_EQ(client->wait(), 1);
  EXPECT_THAT(client->errors(),
              AllOf(HasSubstr("not back after 300ms"), HasSubstr("4KiB of dirty data")));

  serve({});
  attach();
  client->send(SIGSTOP);
  server->stop();
  serve_again({});
  client->send(SIGCONT);
  EXPECT_EQ(client->wait(), 1);
  EXPECT_THAT(client->errors(), HasSubstr("ours was in RAM"));
}

TEST_F(Survival, ACleanAttachStopsWithoutItsTarget) {
  serve({"--store", "disk.img", "--size", "1G"});
  attach({"--reconnect", "1h"});
  server->stop();
  ASSERT_TRUE(client->says("lost the connection"));
  EXPECT_EQ(client->stop(), 0);
}

struct FullStore : LiveTest {
  void expect_only_new_writes_to_fail() const {
    constexpr int kSpaceAllocationFailed = 0x072707;
    RawClient raw(url);
    Bytes end;
    int sense = 0;
    while ((sense = raw.write(end, 7, 64_KiB)) == 0 && end < 2_MiB) {
      end += 64_KiB;
    }
    EXPECT_EQ(sense, kSpaceAllocationFailed);
    EXPECT_EQ(raw.flush(), 0);
    EXPECT_EQ(raw.read(Bytes{}, end).data, filled(end, 7));
    EXPECT_EQ(raw.write(Bytes{}, 8), 0);
    EXPECT_EQ(raw.read(Bytes{}).data, filled(4_KiB, 8));
  }
};

TEST_F(FullStore, AtTheMemoryLimit) {
  serve({"--memory-limit", "1M", "--enable", kAllApps});
  expect_only_new_writes_to_fail();
}

TEST_F(FullStore, OnAFullFileSystem) {
  const Words small = {"unshare",
                       "--mount",
                       "--map-root-user",
                       "sh",
                       "-c",
                       R"(mkdir -p small && mount -t tmpfs -o size=1M small small && exec "$@")",
                       "sh"};
  if (shell(small + Words{"true"}).status != 0) {
    GTEST_SKIP() << "needs a mount namespace";
  }
  server.emplace(command(small + Words{kProstore, "serve", "--listen", "127.0.0.1:0", "--store",
                                       "small/disk.img", "--size", "1G", "--enable", kAllApps}));
  url = server->await_ready();
  expect_only_new_writes_to_fail();
}

}  // namespace
}  // namespace prostore
