// What a LUN tells initiators about itself and its store.
#include <sys/file.h>
#include <sys/stat.h>

#include <set>

#include "tests/support/direct_io.h"
#include "tests/support/raw_client.h"

namespace prostore {
namespace {

struct Lun : LiveTest {
  static constexpr int kModeParametersChanged = 0x062a01;
  static constexpr int kWriteProtected = 0x072700;

  static Buffer bytes(std::initializer_list<std::uint8_t> values) {
    const auto view = std::as_bytes(std::span(values));
    return {view.begin(), view.end()};
  }
  static Buffer inquire(const std::string& lun, std::uint8_t page) {
    RawClient raw(lun);
    return raw
        .await(raw.start(bytes({0x12, 1, page, 0, 255, 0}), SCSI_XFER_READ, filled(Bytes{255}, 0)))
        .data;
  }
  // The serial number, and each identifier.
  static std::set<Buffer> names_of(const std::string& lun) {
    std::set<Buffer> names = {inquire(lun, 0x80)};
    const Buffer page = inquire(lun, 0x83);
    for (std::size_t at = 4; at < 4 + Field{2, 2}.load(page);) {
      const std::size_t end = at + 4 + Field{at + 3, 1}.load(page);
      names.emplace(&page[at], &page[end]);
      at = end;
    }
    return names;
  }
  // Flips a bit of the first byte after a mode page's header, and gives the sense.
  static int flip_mode_bit(RawClient& raw, std::uint8_t page, std::uint8_t bit) {
    Buffer list =
        raw.await(raw.start(bytes({0x1a, 0x08, page, 0, 64, 0}), SCSI_XFER_READ, Buffer(64))).data;
    list.resize(Field{0, 1}.load(list) + 1);
    std::fill_n(list.begin(), 4, std::byte{});
    list.at(6) ^= std::byte{bit};
    const auto size = static_cast<std::uint8_t>(list.size());
    return raw.await(raw.start(bytes({0x15, 0x10, 0, 0, size, 0}), SCSI_XFER_WRITE, list)).sense();
  }

  bool is_thin() const {
    return output_of({"iscsi-readcapacity16", url}).find("LBPME:1") != std::string::npos;
  }
  void restart(const Words& flags) {
    if (server) {
      server->stop();
    }
    serve(flags);
  }
};

TEST_F(Lun, EveryNameDiffersBetweenDisksAndLunsAndLastsWithItsImage) {
  std::set<Buffer> seen;
  const auto note = [&seen](const std::string& lun) {
    std::set<Buffer> names = names_of(lun);
    EXPECT_EQ(names.size(), 4);
    for (const Buffer& name : names) {
      EXPECT_TRUE(seen.insert(name).second);
    }
    return names;
  };
  const Words flags = {"--store", "a.img", "--luns", "2", "--size", "1M"};
  const std::set<Buffer> first = note(serve(flags));
  note(server->await_ready());
  output_of({"cp", "--archive", "a.img", "copy.img"});
  for (const Words& other : {Words{"--store", "copy.img"}, Words{}, Words{}}) {
    restart(other);
    note(url);
  }
  restart(flags);
  EXPECT_EQ(names_of(url), first);
}

TEST_F(Lun, AVerifyWithoutDataReadsTheMediaAndChecksItsRange) {
  serve({"--size", "1M"});
  RawClient raw(url);
  EXPECT_EQ(raw.verify(Bytes{}, 1_MiB), 0);
  EXPECT_EQ(stats()["disk"]["media_reads"], 1);
  EXPECT_EQ(raw.verify(1_MiB, Bytes{}), 0);
  EXPECT_EQ(raw.verify(4_KiB, 1_MiB), 0x052100);
  ctl({"set", "fault.medium-error.time", "1ms"});
  ctl({"fault", "medium-error"});
  EXPECT_EQ(raw.verify(Bytes{}, 4_KiB), 0x031100);
}

TEST_F(Lun, AVerifyWithoutDataFindsWhatTheStoreCannotRead) {
  serve({"--store", "disk.img", "--size", "1M"});
  resize_file(folder / "disk.img", 4096);
  EXPECT_EQ(RawClient(url).verify(Bytes{}, 8_KiB), 0x031100);
}

TEST_F(Lun, EverySessionOfEveryLunHearsOnceThatTheWriteCacheHasChanged) {
  serve({"--disk", "none", "--luns", "2", "--set", "drive.write-cache.enabled=off"});
  RawClient first(url);
  RawClient second(server->await_ready());
  const auto expect_one_attention = [](RawClient& client) {
    EXPECT_EQ(client.write(Bytes{}, 1), kModeParametersChanged);
    EXPECT_EQ(client.write(Bytes{}, 1), 0);
  };
  for (const char* value : {"on", "off", "on"}) {
    const Outcome outcome = shell({kProstore, "ctl", "set", "drive.write-cache.enabled", value});
    EXPECT_EQ(outcome.errors.find("device/rescan") != std::string::npos,
              value == std::string("on"));
  }
  expect_one_attention(first);
  expect_one_attention(second);

  ASSERT_EQ(flip_mode_bit(first, 0x08, 0x04), 0);
  EXPECT_EQ(first.write(Bytes{}, 1), 0);
  expect_one_attention(second);
}

TEST_F(Lun, SenseDataNamesABlockPastTwoTebibytesOnceDescriptorFormatIsAskedFor) {
  constexpr Bytes kFar = 1_GiB * 3072;
  serve({"--disk", "none", "--set", "fault.medium-error.time=1ms"});
  ctl({"fault", "medium-error", "--offset", "3T"});
  RawClient raw(url);
  // libiscsi keeps the response's data, which is a length of two bytes and then the sense data.
  const auto sense_data = [&] {
    const scsi_data& response = raw.read(kFar - 4_KiB, 8_KiB).task->datain;
    const auto view = std::as_bytes(std::span(response.data, response.size)).subspan(2);
    return Buffer(view.begin(), view.end());
  };
  EXPECT_EQ(sense_data().at(0), std::byte{0x70});

  ASSERT_EQ(flip_mode_bit(raw, 0x0a, 0x04), 0);
  const Buffer sense = sense_data();
  ASSERT_GE(sense.size(), 20);
  EXPECT_EQ((Field{0, 4}.load(sense)), 0x72031100);
  EXPECT_EQ((Field{12, 8}.load(sense)), kFar / kSectorSize);

  ASSERT_EQ(flip_mode_bit(raw, 0x0a, 0x04), 0);
  EXPECT_EQ(sense_data().at(0), std::byte{0x70});
}

TEST_F(Lun, ReadOnlyProtectsEveryKindOfStore) {
  const std::filesystem::path image = filled_file(folder / "disk.img", 1_MiB, 0);
  std::vector<Words> stores = {{}, {"--store", image}};
  if (open_direct(image)) {
    stores.push_back({"--device", image});
  }
  for (const Words& store : stores) {
    restart(store + Words{"--read-only"});
    RawClient raw(url);
    EXPECT_EQ(raw.write(Bytes{}, 1), kWriteProtected);
    EXPECT_EQ(raw.read(Bytes{}).data, filled(4_KiB, 0));
    EXPECT_THAT(ctl({"config"}), HasSubstr("read-only"));
  }
}

TEST_F(Lun, AnImageInAnotherFormatGetsAWarningEachTimeUnlessItIsOurs) {
  output_of({"qemu-img", "create", "-f", "qcow2", "guest.qcow2", "1M"});
  resize_file(folder / "guest.qcow2", (1_MiB).count());
  for (int time = 0; time < 2; ++time) {
    restart({"--store", "guest.qcow2"});
    EXPECT_THAT(server->errors(), HasSubstr("qemu-img convert -f qcow2 -O raw"));
  }
  restart({"--store", "ours.img", "--size", "1M"});
  ASSERT_TRUE(qemu_io(url, {"write -s guest.qcow2 0 64k"}));
  restart({"--store", "ours.img"});
  EXPECT_THAT(server->errors(), testing::Not(HasSubstr("qcow2")));
}

TEST_F(Lun, AnImageServesTheLunsThatItWasMadeWith) {
  serve({"--store", "disk.img", "--luns", "2", "--size", "1M"});
  EXPECT_EQ(RawClient(server->await_ready()).write(Bytes{}, 2), 0);
  restart({"--store", "disk.img"});
  ASSERT_EQ(stats()["disk"]["luns"], 2);
  EXPECT_EQ(RawClient(server->await_ready()).read(Bytes{}).data, filled(4_KiB, 2));
}

struct LunOnABlockDevice : Lun {
  void SetUp() override {
    if (geteuid() != 0 || access("/dev/loop-control", W_OK) != 0) {
      GTEST_SKIP() << "needs root and the loop driver";
    }
    create_directory(ramfs);
  }
  void TearDown() override {
    detach();
    shell({"umount", "--lazy", ramfs});
  }

  void attach(const std::filesystem::path& file, const Words& flags = {}) {
    detach();
    if (!exists(file)) {
      filled_file(file, 1_MiB, 1);
    }
    device = output_of(Words{"losetup", "--find", "--show", file} + flags);
    device = device.substr(0, device.find('\n'));
  }
  void detach() {
    if (server) {
      server->stop();
    }
    if (!device.empty()) {
      output_of({"losetup", "--detach", std::exchange(device, "")});
    }
  }

  std::filesystem::path ramfs = folder / "ramfs";  // It cannot punch holes.
  std::filesystem::path image = folder / "disk.img";
  std::string device;
};

TEST_F(LunOnABlockDevice, IsThinOnlyWhereHolesCanBePunched) {
  attach(image);
  serve({"--store", device});
  EXPECT_TRUE(is_thin());

  output_of({"mount", "-t", "ramfs", "ramfs", ramfs});
  attach(ramfs / "disk.img");
  for (const Words& flags : {Words{"--store", device}, Words{"--device", device},
                             Words{"--store", filled_file(ramfs / "file.img", 1_MiB, 1)}}) {
    restart(flags);
    EXPECT_FALSE(is_thin()) << flags[0] << " " << flags[1];
    EXPECT_TRUE(qemu_io(
        url, {"discard 0 1M", "read -P 1 0 4k", "write -z -u 4k 4k", "read -P 0 4k 4k", "flush"}));
  }
}

TEST_F(LunOnABlockDevice, ADiscardOfPartsOfTheDevicesBlocksStillFreesThoseBetween) {
  attach(image, {"--sector-size", "4096"});
  serve({"--store", device});
  EXPECT_TRUE(qemu_io(url, {"discard 512 1023k", "read -P 1 0 512", "read -P 0 512 1023k",
                            "read -P 1 1048064 512", "flush"}));
  struct stat status {};
  ASSERT_EQ(stat(image.c_str(), &status), 0);
  EXPECT_LT(to_bytes(Sectors{status.st_blocks}), 512_KiB);
}

TEST_F(LunOnABlockDevice, StartsWhileUdevProbesItButNotBesideAnotherServer) {
  attach(image);
  const FileDescriptor probe(open(device.c_str(), O_RDONLY | O_CLOEXEC));
  ASSERT_EQ(flock(probe.get(), LOCK_SH), 0);
  serve({"--store", device});
  EXPECT_TRUE(qemu_io(url, {"read -P 1 0 4k"}));
  EXPECT_THAT(shell({kProstore, "serve", "--listen", "127.0.0.1:0", "--store", device}).errors,
              HasSubstr("busy"));
}

TEST_F(LunOnABlockDevice, IsWriteProtectedIfTheDeviceIs) {
  attach(image, {"--read-only"});
  serve({"--store", device});
  EXPECT_EQ(RawClient(url).write(Bytes{}, 2), kWriteProtected);
}

TEST_F(LunOnABlockDevice, IsNamedAfterWhatTheDeviceHoldsAndNotAfterItsNumber) {
  attach(image);
  const std::set<Buffer> first = names_of(serve({"--store", device}));
  attach(folder / "other.img");
  EXPECT_NE(names_of(serve({"--store", device})), first);
  attach(image);
  EXPECT_EQ(names_of(serve({"--device", device})), first);
}

TEST_F(LunOnABlockDevice, SaysThatItDoesNotRotateIfTheRealDeviceDoesNot) {
  output_of({"mount", "-t", "ramfs", "ramfs", ramfs});
  attach(ramfs / "disk.img");
  const auto name = std::filesystem::path(device).filename();
  if (read_file("/sys/block" / name / "queue/rotational") != "0\n") {
    GTEST_SKIP() << "needs a loop device that does not rotate";
  }
  EXPECT_EQ((Field{4, 2}.load(inquire(serve({"--device", device}), 0xb1))), 1);
  restart({"--store", device});
  EXPECT_EQ((Field{4, 2}.load(inquire(url, 0xb1))), 7200);
}

}  // namespace
}  // namespace prostore
