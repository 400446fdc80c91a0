// Signals against the kernel's page cache, through `attach --loop`. They run with each way to see
// dirty pages, and with the shim's cache below.
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "initiator_shim/page_cache/dirty_probe.h"
#include "initiator_shim/page_cache/mapped_range.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

struct LoopSetUp {
  const char* name;
  bool uses_cachestat;
  Words flags;
};

struct KernelPages : LiveTest, testing::WithParamInterface<LoopSetUp> {
  void SetUp() override {
    if (access("/dev/loop-control", W_OK) != 0 || access("/dev/fuse", W_OK) != 0) {
      GTEST_SKIP() << "needs root, the loop driver and /dev/fuse";
    }
    const bool cachestat = GetParam().uses_cachestat;
    if (cachestat ? !make_cachestat_probe() : access("/proc/kpageflags", R_OK) != 0) {
      GTEST_SKIP() << (cachestat ? "needs Linux 6.5" : "needs /proc/kpageflags");
    }
    create_directory(files);
    serve({"--size", "1G", "--disk", "none"});
    client.emplace(command(Words{kProstore, "attach", url, "mount", "--loop"} + GetParam().flags));
    device = client->await_ready();
  }
  void TearDown() override {
    if (client) {
      eventually([this] {
        return !exists(files / "lost+found") || shell({"umount", files}).status == 0;
      });
      client->stop();
    }
  }

  // With no writes of its own for as long as a test takes.
  void make_ext4(const std::string& volume) {
    output_of({"mkfs.ext4", "-q", "-b", "4096", "-E", "nodiscard,lazy_journal_init=1", volume});
    mount(volume);
  }
  void mount(const std::string& volume) {
    output_of({"mount", "-o", "noatime,noinit_itable,commit=3600", volume, files});
  }
  std::string add_partition(Bytes start, Bytes size) const {
    output_of({"addpart", device, "1", std::to_string(to_sectors(start).count()),
               std::to_string(to_sectors(size).count())});
    return device + "p1";
  }

  static FileDescriptor open_file(const std::filesystem::path& path) {
    return FileDescriptor(checked(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600), "open"));
  }
  // A page at a time, so that each is a folio of its own.
  static void fill(const std::filesystem::path& path, Bytes offset, Bytes size, int value) {
    const FileDescriptor file = open_file(path);
    const Buffer page = filled(kPageSize, value);
    for (Bytes done; done < size; done += kPageSize) {
      checked(pwrite(file.get(), page.data(), page.size(), (offset + done).count()), "write");
    }
  }
  static Buffer read_at(const std::filesystem::path& path, Bytes offset, Bytes size) {
    const FileDescriptor file = open_file(path);
    posix_fadvise(file.get(), 0, 0, POSIX_FADV_RANDOM);
    Buffer data(size.count());
    checked(pread(file.get(), data.data(), data.size(), offset.count()), "read");
    return data;
  }
  static Bytes cached(const std::filesystem::path& path, Bytes offset, Bytes size) {
    return cached_bytes(open_file(path).get(), offset, size);
  }
  // Makes a file that no cache holds, and gives its place on its volume.
  Bytes plant(const std::filesystem::path& path, Bytes size, int value, Bytes volume = {}) {
    fill(path, Bytes{}, size, 0);
    const FileDescriptor file = open_file(path);
    checked(syncfs(file.get()), "sync");
    int block = 0;
    checked(ioctl(file.get(), FIBMAP, &block), "map");
    const Bytes place = volume + kPageSize * block;
    const FileDescriptor lun = open_file(folder / "mount/disk");
    checked(fsync(lun.get()), "sync");
    checked(fallocate(lun.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, place.count(),
                      size.count()),
            "punch");
    posix_fadvise(file.get(), 0, 0, POSIX_FADV_DONTNEED);
    EXPECT_TRUE(other_client("write", value, place, size));
    return place;
  }

  bool other_client(const std::string& verb, int value, Bytes offset, Bytes size) const {
    return qemu_io(url, {verb + " -P " + std::to_string(value) + " " +
                         std::to_string(offset.count()) + " " + std::to_string(size.count())});
  }
  bool disk_has(int value, Bytes offset, Bytes size) const {
    return other_client("read", value, offset, size);
  }
  Bytes reported_dirty() const { return Bytes{stats()["shims"][0]["dirty_bytes"]}; }
  bool target_knows_of(Bytes dirty) const {
    return eventually([&] { return reported_dirty() == dirty; });
  }
  Bytes count(const std::string& key) const { return Bytes{stats()["signals"][key]}; }
  // Gives what the shim says it did.
  Bytes send(const std::string& kind, Bytes size, std::optional<Bytes> offset = {}) const {
    const Bytes before = count("bytes_" + kind + "ed");
    const Json answered = stats()["signals"]["answered"];
    ctl(Words{kind, std::to_string(size.count())} +
        (offset ? Words{std::to_string(offset->count())} : Words{}));
    EXPECT_TRUE(eventually([&] { return stats()["signals"]["answered"] > answered; }));
    return count("bytes_" + kind + "ed") - before;
  }

  std::filesystem::path files = folder / "files";
  std::optional<Background> client;
  std::string device;
};

TEST_P(KernelPages, APullWritesTheRawDevicesOldestPages) {
  fill(device, 512_MiB, 1_MiB, 7);
  ASSERT_TRUE(target_knows_of(1_MiB));
  fill(device, 8_MiB, 1_MiB, 8);
  ASSERT_TRUE(target_knows_of(2_MiB));

  EXPECT_EQ(send("pull", 1_MiB), 1_MiB);
  EXPECT_TRUE(disk_has(7, 512_MiB, 1_MiB));
  EXPECT_TRUE(disk_has(0, 8_MiB, 1_MiB));
  EXPECT_EQ(reported_dirty(), 1_MiB);
  EXPECT_EQ(stats()["demand"]["writes"], 0);
}

TEST_P(KernelPages, ALowPriceBringsThemToTheDiskWithoutAPull) {
  fill(device, 8_MiB, 1_MiB, 7);
  ASSERT_TRUE(target_knows_of(1_MiB));
  ctl({"enable", "pricing"});
  EXPECT_TRUE(eventually([this] { return stats()["demand"]["bytes_written"] == 1 << 20; }));
  EXPECT_TRUE(disk_has(7, 8_MiB, 1_MiB));
  EXPECT_EQ(stats()["signals"]["pull"], 0);
}

TEST_P(KernelPages, FlushingCleansFilesWithoutDemandWrites) {
  make_ext4(device);
  fill(files / "large", Bytes{}, 6_MiB, 7);
  create_directory(files / "folder");
  for (int number = 0; number < 32; ++number) {
    fill(files / "folder" / std::to_string(number), Bytes{}, 8_KiB, 8);
  }
  const Bytes total = 6_MiB + 256_KiB;
  ASSERT_TRUE(eventually([&] { return reported_dirty() >= total; }));
  const Json writes = stats()["demand"]["writes"];

  ctl({"enable", "flush"});
  ASSERT_TRUE(target_knows_of(Bytes{}));
  EXPECT_TRUE(eventually([&] { return count("bytes_pulled") >= total; }));
  EXPECT_EQ(stats()["demand"]["writes"], writes);
  // Only pages that are clean can be evicted at once.
  posix_fadvise(open_file(files / "large").get(), 0, 0, POSIX_FADV_DONTNEED);
  EXPECT_LT(cached(files / "large", Bytes{}, 6_MiB), 1_MiB);
  EXPECT_EQ(read_at(files / "large", Bytes{}, 6_MiB), filled(6_MiB, 7));
}

TEST_P(KernelPages, APullMakesNoMoreWritesThanItMay) {
  for (int page = 0; page < 12; ++page) {
    fill(device, 8_MiB + 100_KiB * page, 4_KiB, 7);
  }
  ASSERT_TRUE(target_knows_of(48_KiB));
  Background watch(command({kProstore, "ctl", "--json", "watch"}));
  ASSERT_TRUE(eventually([&] { return !watch.errors().empty(); }));
  ctl({"set", "flush.pull-writes", "5"});
  ctl({"enable", "flush"});
  Json event;
  while (event["event"] != "answered") {
    event = Json::parse(watch.next_line());
  }
  EXPECT_GT(event.at("done_bytes"), 0);
  EXPECT_LE(event["done_bytes"], 20 << 10);
  EXPECT_TRUE(target_knows_of(Bytes{}));
}

TEST_P(KernelPages, APullOfARangeFindsTheFileOnAPartition) {
  make_ext4(add_partition(64_MiB, 256_MiB));
  const Bytes place = plant(files / "data", 1_MiB, 5, 64_MiB);
  fill(files / "data", Bytes{}, 64_KiB, 7);
  ASSERT_TRUE(target_knows_of(64_KiB));

  EXPECT_EQ(send("pull", 8_KiB, place + 16_KiB), 8_KiB);
  EXPECT_TRUE(disk_has(5, place, 16_KiB));
  EXPECT_TRUE(disk_has(7, place + 16_KiB, 8_KiB));
  EXPECT_EQ(reported_dirty(), 56_KiB);
}

TEST_P(KernelPages, SignalsReachAPartitionThatIsOpen) {
  const std::string partition = add_partition(64_MiB, 256_MiB);
  const FileDescriptor holder = open_file(partition);
  fill(partition, 8_MiB, 64_KiB, 7);
  ASSERT_TRUE(target_knows_of(64_KiB));
  EXPECT_EQ(send("pull", 64_KiB, 72_MiB), 64_KiB);
  EXPECT_TRUE(disk_has(7, 72_MiB, 64_KiB));

  // It may have been opened before it was watched.
  char byte = 0;
  ASSERT_EQ(read(holder.get(), &byte, 1), 1);
  EXPECT_EQ(send("push", 64_KiB, 80_MiB), 64_KiB);
  EXPECT_EQ(cached(partition, 16_MiB, 64_KiB), 64_KiB);
  EXPECT_EQ(cached(device, 80_MiB, 64_KiB), Bytes{});
}

TEST_P(KernelPages, FindsFilesThatWereDirtiedBeforeItWatched) {
  const std::string self = std::to_string(client->id());
  const std::string children = read_file("/proc/" + self + "/task/" + self + "/children");
  const pid_t watcher = std::stoi(children.substr(children.rfind(' ', children.size() - 2)));
  kill(watcher, SIGSTOP);
  make_ext4(device);
  create_directories(files / "a/b");
  fill(files / "a/b/early", Bytes{}, 1_MiB, 7);
  kill(watcher, SIGCONT);
  EXPECT_TRUE(eventually([this] { return reported_dirty() >= 1_MiB; }));
}

TEST_P(KernelPages, NoticesWritesThroughAMappingAndTheirSync) {
  make_ext4(device);
  plant(files / "data", 64_KiB, 5);
  ASSERT_TRUE(target_knows_of(Bytes{}));
  void* pages = mmap(nullptr, 64 << 10, PROT_WRITE, MAP_SHARED, open_file(files / "data").get(), 0);
  ASSERT_NE(pages, MAP_FAILED);
  // The second round has no event before it.
  for (int round = 0; round < 2; ++round) {
    std::fill_n(static_cast<char*>(pages), 64 << 10, 7);
    EXPECT_TRUE(target_knows_of(64_KiB));
    msync(pages, 64 << 10, MS_SYNC);
    EXPECT_TRUE(target_knows_of(Bytes{}));
  }
  munmap(pages, 64 << 10);
}

TEST_P(KernelPages, ADeletedFileIsNoLongerDirty) {
  make_ext4(device);
  plant(files / "clean", 4_KiB, 5);
  fill(files / "data", Bytes{}, 1_MiB, 7);
  ASSERT_TRUE(target_knows_of(1_MiB));
  remove(files / "data");
  EXPECT_TRUE(target_knows_of(Bytes{}));
}

TEST_P(KernelPages, APushFillsTheCacheOfTheFileThatOwnsTheBlocks) {
  make_ext4(device);
  const Bytes place = plant(files / "data", 1_MiB, 5);
  output_of({"umount", files});
  mount(device);
  ASSERT_EQ(cached(files / "data", Bytes{}, 1_MiB), Bytes{});

  // The file is known once the new mount is.
  EXPECT_TRUE(eventually([&] {
    send("push", 512_KiB, place + 256_KiB);
    return cached(files / "data", Bytes{}, 1_MiB) == 512_KiB;
  }));
  EXPECT_EQ(cached(device, place, 1_MiB), Bytes{});
  const Json reads = stats()["demand"]["reads"];
  EXPECT_EQ(read_at(files / "data", 256_KiB, 512_KiB), filled(512_KiB, 5));
  EXPECT_EQ(stats()["demand"]["reads"], reads);
}

TEST_P(KernelPages, APushFillsTheRawDevicesCacheAndAnotherWriterEvictsIt) {
  ASSERT_TRUE(other_client("write", 5, 8_MiB, 1_MiB));
  EXPECT_EQ(send("push", 1_MiB, 8_MiB), 1_MiB);
  EXPECT_EQ(cached(device, 8_MiB, 1_MiB), 1_MiB);
  fill(device, 8_MiB, 4_KiB, 7);

  ASSERT_TRUE(other_client("write", 6, 8_MiB, 64_KiB));
  EXPECT_TRUE(eventually([this] { return cached(device, 8_MiB, 1_MiB) == 1_MiB - 60_KiB; }));
  EXPECT_TRUE(target_knows_of(4_KiB));
  EXPECT_TRUE(disk_has(6, 8_MiB, 4_KiB));
  EXPECT_EQ(read_at(device, 8_MiB + 4_KiB, 60_KiB), filled(60_KiB, 6));
}

TEST_P(KernelPages, HoldsNothingThatKeepsAFileSystemMounted) {
  make_ext4(device);
  for (int round = 0; round < 3; ++round) {
    const Bytes place = plant(files / std::to_string(round), 64_KiB, 5);
    fill(files / "data", Bytes{}, 2_MiB, round);
    ASSERT_TRUE(target_knows_of(2_MiB));
    EXPECT_GT(send("pull", 1_MiB), Bytes{});
    EXPECT_EQ(send("push", 64_KiB, place), 64_KiB);
    output_of({"umount", files});
    EXPECT_TRUE(target_knows_of(Bytes{}));
    output_of({"fsck.ext4", "-f", "-n", device});
    mount(device);
  }
}

TEST_P(KernelPages, StopsCleanlyInTheMiddleOfPulls) {
  ctl({"enable", "flush"});
  fill(device, Bytes{}, 64_MiB, 7);
  ASSERT_TRUE(eventually([this] { return count("bytes_pulled") > Bytes{}; }));
  EXPECT_EQ(client->stop(), 0);
  EXPECT_TRUE(disk_has(7, Bytes{}, 64_MiB));
}

TEST_P(KernelPages, LeavesNothingBehindWhenKilledInTheMiddleOfPulls) {
  const std::string self = std::to_string(client->id());
  std::istringstream children(read_file("/proc/" + self + "/task/" + self + "/children"));
  ctl({"enable", "flush"});
  fill(device, Bytes{}, 64_MiB, 7);
  ASSERT_TRUE(eventually([this] { return count("bytes_pulled") > Bytes{}; }));
  EXPECT_EQ(client->stop(SIGKILL), 128 + SIGKILL);
  for (pid_t child = 0; children >> child;) {
    EXPECT_TRUE(eventually([child] { return !is_running(child); }));
  }
  EXPECT_TRUE(eventually([this] {
    return output_of({"losetup", "--list"}).find(folder) == std::string::npos;
  }));
}

INSTANTIATE_TEST_SUITE_P(
    With, KernelPages,
    testing::Values(LoopSetUp{"Cachestat", true, {}},
                    LoopSetUp{"PageFlags", false, {"--no-cachestat"}},
                    LoopSetUp{"ACacheBelow", true, {"--cache", "256M", "--expiry", "1h"}}),
    [](const auto& way) { return way.param.name; });

}  // namespace
}  // namespace prostore
