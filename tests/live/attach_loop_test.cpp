#include "tests/support/attached.h"

namespace prostore {
namespace {

struct AttachLoop : Attach {
  void SetUp() override {
    if (access("/dev/loop-control", W_OK) != 0) {
      GTEST_SKIP() << "needs root and the loop driver";
    }
    Attach::SetUp();
    create_directory(files);
    serve({"--size", "1G", "--enable", "flush"});
  }

  bool has_loop_device() const {
    return output_of({"losetup", "--list"}).find(mount) != std::string::npos;
  }
  static std::string attribute(const std::filesystem::path& device, const std::string& name) {
    return read_file("/sys/block" / device.filename() / name);
  }
  std::int64_t demand(const std::string& key) const { return stats()["demand"][key]; }
};

TEST_F(AttachLoop, EachDirectReadAndWriteReachesTheDisk) {
  const std::string device = attach({"--loop"});
  const Words fio = {"fio",        "--name=each", "--filename=" + device, "--direct=1",
                     "--size=64k", "--loops=4",   "--ioengine=libaio",    "--iodepth=4"};
  output_of(fio + Words{"--rw=randwrite"});
  EXPECT_EQ(demand("bytes_written"), 256 << 10);
  const std::int64_t before = demand("bytes_read");
  output_of(fio + Words{"--rw=randread"});
  EXPECT_GE(demand("bytes_read") - before, 256 << 10);
}

// With the drive's cache off, a file system that sends no flushes is safe on real hardware.
TEST_F(AttachLoop, AWriteThatADriveWithoutACacheHasAcknowledgedSurvivesACrash) {
  ctl({"set", "drive.write-cache.enabled", "off"});
  const std::string device = attach({"--loop"});
  write_file(folder / "page", std::string(4096, 7));
  output_of({"dd", "if=page", "of=" + device, "bs=4k", "oflag=direct"});
  client->stop(SIGKILL);
  ctl({"fault", "power-loss"});
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 4k"}));
}

TEST_F(AttachLoop, RotatesAsTheLunDoes) {
  EXPECT_EQ(attribute(attach({"--loop"}), "queue/rotational"), "1\n");
}

TEST_F(AttachLoop, ABadSectorFailsNoDirectReadOfItsNeighbours) {
  ctl({"set", "fault.medium-error.time", "1ms"});
  ctl({"fault", "medium-error", "--offset", std::to_string(200'003 * 512), "--size", "512"});
  for (const char* cache : {"0", "1M"}) {
    const std::string device = attach({"--loop", "--cache", cache});
    for (int sector = 200'000; sector < 200'008; ++sector) {
      const Outcome read = shell({"dd", "if=" + device, "of=/dev/null", "bs=512", "count=1",
                                  "iflag=direct", "skip=" + std::to_string(sector)});
      EXPECT_EQ(read.status, sector == 200'003 ? 1 : 0) << sector << " with --cache " << cache;
    }
    EXPECT_EQ(client->stop(), 0);
  }
}

TEST_F(AttachLoop, ExitsWith1IfTheKernelCannotWriteItsPagesBack) {
  server->stop();
  serve({"--size", "1G", "--memory-limit", "64K"});
  file = FileDescriptor(open(attach({"--loop"}).c_str(), O_RDWR | O_CLOEXEC));
  ASSERT_EQ(write_at(Bytes{}, 1_MiB, 7), 1 << 20);
  file.close();
  EXPECT_EQ(client->stop(), 1);
}

TEST_F(AttachLoop, Ext4SurvivesUnmountDetachAttachAndFsck) {
  const std::string source = PROSTORE_SOURCE_DIR "/tests";
  std::string device = attach({"--loop", "--cache", "4M"});
  output_of({"mkfs.ext4", "-q", device});
  output_of({"mount", device, files});
  output_of({"cp", "-r", source, kProstore, files});
  ASSERT_TRUE(unmount_files());
  EXPECT_EQ(client->stop(), 0);
  EXPECT_TRUE(eventually([this] { return !has_loop_device(); }));

  device = attach({"--loop"});
  output_of({"fsck.ext4", "-f", "-n", device});
  output_of({"mount", device, files});
  EXPECT_EQ(shell({"diff", "-r", source, files / "tests"}).status, 0);
  EXPECT_EQ(shell({"cmp", kProstore, files / "prostore"}).status, 0);
}

TEST_F(AttachLoop, WaitsForItsFileSystemToBeUnmounted) {
  const std::string device = attach({"--loop"});
  output_of({"mkfs.ext4", "-q", device});
  output_of({"mount", device, files});
  client->send(SIGTERM);
  ASSERT_TRUE(
      eventually([this] { return client->errors().find("still in use") != std::string::npos; }));
  write_file(files / "late", "written after the signal");
  output_of({"umount", files});
  EXPECT_EQ(client->wait(), 0);

  output_of({"mount", attach({"--loop"}), files});
  EXPECT_EQ(read_file(files / "late"), "written after the signal");
}

TEST_F(AttachLoop, WaitsForAProgramThatHasTheDeviceOpen) {
  file = FileDescriptor(open(attach({"--loop"}).c_str(), O_RDWR | O_CLOEXEC));
  client->send(SIGTERM);
  ASSERT_TRUE(
      eventually([this] { return client->errors().find("still in use") != std::string::npos; }));
  write_at(Bytes{}, 4_KiB, 7);
  file.close();
  EXPECT_EQ(client->wait(), 0);
  EXPECT_TRUE(qemu_io(url, {"read -P 7 0 4k"}));
}

TEST_F(AttachLoop, OpeningTheFileToTruncateItLeavesTheDeviceWhole) {
  const std::string device = attach({"--loop"});
  write_file(mount / "disk", "short");
  EXPECT_EQ(
      shell({"dd", "if=" + device, "of=/dev/null", "bs=1M", "skip=100", "count=1", "iflag=direct"})
          .status,
      0);
}

TEST_F(AttachLoop, LeavesNoDeviceWhenKilled) {
  attach({"--loop"});
  ASSERT_TRUE(has_loop_device());
  client->stop(SIGKILL);
  EXPECT_TRUE(eventually([this] { return !is_mounted() && !has_loop_device(); }));
}

}  // namespace
}  // namespace prostore
