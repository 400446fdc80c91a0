#include <unistd.h>

#include <deque>

#include "os/temporary_directory.h"
#include "target/passthrough/passthrough_device.h"
#include "target/scsi/block_command.h"
#include "target/served_disk.h"
#include "tests/support/direct_io.h"

namespace prostore {
namespace {

using scsi::Action;

struct DeviceTest : testing::Test {
  void SetUp() override {
    if (!open_direct(path)) {
      GTEST_SKIP() << kNeedsDirectIo;
    }
  }

  TemporaryDirectory folder;
  std::filesystem::path path = filled_file(folder.path() / "disk.img", 1_MiB, 1);
  EventLoop loop;
};

// Blocks are pages here, which every file system takes.
struct PassthroughTest : DeviceTest, DeviceObserver {
  struct Sent {
    Buffer in;
    Buffer out;
    std::optional<scsi::BlockCommand> command;
    Request request;
    std::optional<scsi::Result> result;
  };

  void SetUp() override {
    DeviceTest::SetUp();
    if (!IsSkipped()) {
      store.emplace(path);
      drive.emplace(loop, *store, "test", *this);
    }
  }
  void on_complete(Request& request) override {
    --outstanding;
    request.on_done();
  }
  void on_state(const DiskState& state) override { busy = state.seeking_or_transferring; }

  // A vector's memory is not aligned for O_DIRECT.
  Sent& send(const scsi::BlockCdb& cdb, Bytes in, Buffer out = {}, const Request& sender = {}) {
    Sent& sent = all.emplace_back(Sent{.in = filled(in, 0xee), .out = std::move(out)});
    const scsi::Volume volume(*store, {Lba{}, to_sectors(1_MiB)}, kPageSize);
    sent.request = sent.command.emplace(volume, cdb, sent.in, sent.out).prepare();
    sent.request.client = sender.client;
    sent.request.of_scheduler = sender.of_scheduler;
    sent.request.on_done = [&sent] { sent.result = sent.command->result(sent.request); };
    merge_passes(sent.request);
    ++outstanding;
    drive->submit(sent.request);
    return sent;
  }
  Sent& read(std::uint64_t page) { return send({Action::kRead, 0, 0, page, 1}, kPageSize); }
  Sent& write(std::uint64_t page, int value) {
    return send({Action::kWrite, 0, 0, page, 1}, Bytes{}, filled(kPageSize, value));
  }
  Sent& compare_and_write(std::uint64_t page, int expected, int value) {
    Buffer out = filled(kPageSize, expected);
    out.resize(out.size() * 2, static_cast<std::byte>(value));
    return send({Action::kCompareAndWrite, 0, 0, page, 1}, Bytes{}, out);
  }
  Sent& flush(const Request& sender) {
    return send({Action::kSynchronizeCache}, Bytes{}, {}, sender);
  }
  void drain() {
    loop.run_until([this] { return outstanding == 0; });
  }
  // Puts another file behind the store's descriptor.
  void swap_in(const FileDescriptor& other) { ASSERT_GE(dup2(other.get(), store->fd()), 0); }

  std::deque<Sent> all;
  std::optional<DirectStore> store;
  std::optional<PassthroughDevice> drive;
  int outstanding = 0;
  bool busy = false;
};

TEST_F(PassthroughTest, MovesDataThroughUnalignedBuffersOfAnyLength) {
  constexpr std::uint8_t kFua = 0x08;
  const Sent& written = send({Action::kWrite, kFua, 0, 2, 2}, Bytes{}, filled(Bytes{5000}, 7));
  EXPECT_TRUE(busy);
  const Sent& short_read = send({Action::kRead, kFua, 0, 2, 2}, Bytes{100});
  drain();
  EXPECT_FALSE(busy);
  EXPECT_EQ(written.result, scsi::kGood);
  EXPECT_EQ(short_read.in, filled(Bytes{100}, 7));
  EXPECT_EQ(bytes_in(path, 8_KiB, 4_KiB), filled(4_KiB, 7));
  EXPECT_EQ(bytes_in(path, 12_KiB, 4_KiB), filled(4_KiB, 1));
}

TEST_F(PassthroughTest, OverlappingCommandsTakeEffectInTheOrderOfDispatch) {
  std::vector<std::pair<const Sent*, int>> reads;
  std::vector<const Sent*> swaps;
  for (int value = 2; value < 100; value += 2) {
    write(5, value);
    swaps.push_back(&compare_and_write(5, value, value + 1));
    reads.emplace_back(&read(5), value + 1);
  }
  drain();
  for (const Sent* swap : swaps) {
    EXPECT_EQ(swap->result, scsi::kGood);
  }
  for (const auto& [sent, value] : reads) {
    EXPECT_EQ(sent->in, filled(kPageSize, value));
  }
}

TEST_F(PassthroughTest, AWriteThatIsAbortedWhileItWaitsMovesNoData) {
  write(5, 2);
  Sent& waiting = write(5, 3);
  waiting.request.status = IoStatus::kAborted;
  const Sent& later = read(5);
  drain();
  EXPECT_EQ(waiting.result, scsi::kAborted);
  EXPECT_EQ(later.in, filled(kPageSize, 2));
}

TEST_F(PassthroughTest, OnlyOneOfManyCompareAndWritesWins) {
  for (int value = 2; value < 10; ++value) {
    compare_and_write(0, 1, value);
  }
  drain();
  EXPECT_EQ(std::ranges::count_if(all, [](const Sent& sent) { return sent.result->good(); }), 1);
  EXPECT_EQ(bytes_in(path, Bytes{}, kPageSize), filled(kPageSize, 2));
}

TEST_F(PassthroughTest, AnUnmapIsOrderedByItsListAndKeepsTheFilesSize) {
  Buffer list = filled(Bytes{24}, 0);
  list[3] = std::byte{16};
  list[15] = std::byte{255};  // The last page.
  list[19] = std::byte{1};
  write(255, 7);
  send({Action::kUnmap}, Bytes{}, list);
  const Sent& after = read(255);
  drain();
  EXPECT_EQ(after.in, filled(kPageSize, 0));
  EXPECT_EQ(Bytes(file_size(path)), 1_MiB);
}

TEST_F(PassthroughTest, FailuresBecomeMediumErrors) {
  resize_file(path, 4096);
  swap_in(open_direct(path, O_RDONLY));
  const Sent& unread = read(9);
  const Sent& unverified = send({Action::kVerify, 0, 0, 0, 9}, Bytes{});
  const Sent& unwritten = write(0, 7);
  drain();
  EXPECT_EQ(unread.result, scsi::kReadError);
  EXPECT_EQ(unverified.result, scsi::kReadError);
  EXPECT_EQ(unwritten.result, scsi::kWriteError);
}

TEST_F(PassthroughTest, EachClientHearsOnceOfASchedulersFailedFlush) {
  swap_in(make_pipe().write_end);
  flush({.of_scheduler = true});
  drain();
  swap_in(open_direct(path));
  for (const ClientId client : {ClientId{0}, ClientId{1}}) {
    for (const scsi::Result& expected : {scsi::kWriteError, scsi::kGood}) {
      const Sent& sent = flush({.client = client});
      drain();
      EXPECT_EQ(sent.result, expected);
    }
  }
}

struct DeviceConfigTest : DeviceTest {
  TargetConfig with(std::vector<Assignment> flags) const {
    TargetConfig config;
    config.assign({{"device", "disk.img", "--device"}}, folder.path());
    config.assign(std::move(flags), folder.path());
    return config;
  }
  std::string refusal(const std::string& key, const std::string& value) {
    return error_from([&] { ServedDisk(loop, with({{key, value, "--" + key}})); });
  }
};

TEST_F(DeviceConfigTest, CutsTheDeviceIntoLunsAndNeverResizesIt) {
  EXPECT_EQ(ServedDisk(loop, with({})).engine().lun_size(), 1_MiB);
  EXPECT_EQ(ServedDisk(loop, with({{"luns", "3"}})).engine().lun_size(), 340_KiB);
  EXPECT_EQ(ServedDisk(loop, with({{"size", "64K"}})).engine().lun_size(), 64_KiB);
  EXPECT_THAT(refusal("size", "2M"), HasSubstr("does not fit on disk.img"));
  EXPECT_THAT(refusal("size", "1000"), HasSubstr("not a whole number"));
  EXPECT_EQ(Bytes(file_size(path)), 1_MiB);
}

TEST_F(DeviceConfigTest, RefusesWhatIsNoDevice) {
  EXPECT_THAT(refusal("device", "absent"), HasSubstr("that exists"));
  EXPECT_FALSE(exists(folder.path() / "absent"));
  EXPECT_THAT(refusal("device", folder.path()), HasSubstr("cannot be a disk"));
  EXPECT_THAT(refusal("device", write_file(folder.path() / "empty", "")),
              HasSubstr("never resized"));
  EXPECT_THAT(refusal("device", "/proc/self/status"), HasSubstr("without O_DIRECT"));
}

TEST_F(DeviceConfigTest, RefusesTheSettingsOfAnEmulatedDisk) {
  EXPECT_THAT(refusal("store", "other.img"), HasSubstr("leave out either store or device"));
  EXPECT_THAT(refusal("disk", "nearline-8t"), HasSubstr("leave out either disk or device"));
  EXPECT_THAT(refusal("disks", "2"), HasSubstr("leave out either disks or device"));
  EXPECT_THAT(refusal("memory-limit", "1G"), HasSubstr("leave out either memory-limit"));
  EXPECT_THAT(refusal("enable", "track-push"), HasSubstr("does not show its tracks"));
}

TEST_F(DeviceConfigTest, ARefusedTunableKeepsItsValue) {
  ServedDisk disk(loop, with({{"scheduler", "argon"}}));
  for (const Assignment& change : {Assignment{"argon.cache", "1M"},
                                   {"read-after-write.enabled", "on"},
                                   {"fault.lost-write.count", "1"},
                                   {"fault.torn-write.rate", "0.5"}}) {
    const std::string before = disk.config_xml();
    EXPECT_THAT(error_from([&] { disk.engine().set(change); }), HasSubstr("use --store"));
    EXPECT_EQ(disk.config_xml(), before);
  }
  EXPECT_FALSE(disk.engine().scheduler().cache().in_use());
}

TEST_F(DeviceConfigTest, ADumpLoadsAsTheSameDisk) {
  const std::string dump = ServedDisk(loop, with({{"drive.queue.depth", "4"}})).config_xml();
  TargetConfig again;
  again.read(write_file(folder.path() / "dump.xml", dump));
  ServedDisk disk(loop, again);
  EXPECT_EQ(disk.config_xml(), dump);
  EXPECT_EQ(disk.engine().device().queue_depth(), 4);
}

}  // namespace
}  // namespace prostore
