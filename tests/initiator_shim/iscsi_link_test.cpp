#include <map>

#include "core/big_endian.h"
#include "core/pages.h"
#include "initiator_shim/iscsi/link.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

// A thin LUN of 1 MiB that has only the VPD pages which a test gives it.
struct IscsiLinkTest : testing::Test, ScsiTransport {
  void submit(ScsiCommand command, Reply reply) override {
    const std::uint64_t opcode = Field{0, 1}.load(command.cdb);
    if (opcode == 0x9e) {
      Field{0, 8}.store(command.in, 2047);
      Field{8, 4}.store(command.in, 512);
      Field{14, 1}.store(command.in, 0x80);
    } else if (opcode == 0x12) {
      copy_bytes(pages[Field{2, 1}.load(command.cdb)], command.in);
    } else if (opcode != 0x1a) {
      transfers.push_back(sectors(Field{2, 8}.load(command.cdb), Field{10, 4}.load(command.cdb)));
      std::ranges::fill(command.in, std::byte(transfers.size()));
    }
    reply({}, size_of(command.in));
  }
  void set(std::uint64_t page, Field field, std::uint64_t value) {
    pages[page].resize(64);
    field.store(pages[page], value);
  }
  LunInfo lun() { return IscsiLink(loop, *this).lun(); }

  EventLoop loop;
  std::map<std::uint64_t, Buffer> pages;
  std::vector<Extent> transfers;
};

TEST_F(IscsiLinkTest, DiscardsOnlyWhereWriteSameCanUnmap) {
  set(0xb2, {5, 1}, 0x84);
  EXPECT_FALSE(lun().can_discard);
  set(0xb2, {5, 1}, 0x40);
  EXPECT_TRUE(lun().can_discard);
}

TEST_F(IscsiLinkTest, ADiskRotatesUnlessItSaysThatItDoesNot) {
  EXPECT_TRUE(lun().rotational);
  set(0xb1, {4, 2}, 7200);
  EXPECT_TRUE(lun().rotational);
  set(0xb1, {4, 2}, 1);
  EXPECT_FALSE(lun().rotational);
}

TEST_F(IscsiLinkTest, SplitsAtTheMaximumTransferLength) {
  set(0xb0, {8, 4}, 16);
  IscsiLink link(loop, *this);
  Buffer data = filled(12_KiB, 0);
  int completions = 0;
  const Done done = [&completions](std::error_code error) { completions += error ? 0 : 1; };
  link.read(Lba{4}, data, Cause::kDemand, done);
  link.write(Lba{}, data, Cause::kDemand, done);
  EXPECT_THAT(transfers,
              ElementsAre(sectors(4, 16), sectors(20, 8), sectors(0, 16), sectors(16, 8)));
  EXPECT_EQ(completions, 2);
  EXPECT_EQ(std::ranges::count(data, std::byte{1}), 8 << 10);
  EXPECT_EQ(data.back(), std::byte{2});
}

}  // namespace
}  // namespace prostore
