#include "target/scsi/volume.h"

#include "core/big_endian.h"
#include "emulator/ram_store.h"
#include "tests/support/helpers.h"

namespace prostore::scsi {
namespace {

// The LUN starts at sector 1000 of the store, and has neighbours on both sides.
struct VolumeTest : testing::Test {
  // Gives the command's plan, with the result of running it.
  Plan run(BlockCdb cdb, const Buffer& out = {}, std::span<std::byte> in = {}) {
    Plan plan = volume.plan(cdb, out);
    plan.result = volume.execute(cdb, plan, in, out);
    return plan;
  }
  Buffer stored(std::int64_t sector, std::int64_t count = 1) {
    Buffer data = filled(kSectorSize * count, 0xee);
    store.read(Lba{sector}, data);
    return data;
  }
  static Buffer block(int value) { return filled(kSectorSize, value); }
  static Buffer joined(Buffer first, const Buffer& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }
  static Buffer unmap_list(const std::vector<std::pair<std::uint64_t, std::uint64_t>>& ranges) {
    Buffer list(8 + 16 * ranges.size());
    Field{2, 2}.store(list, 16 * ranges.size());
    for (std::size_t index = 0; index < ranges.size(); ++index) {
      Field{8 + 16 * index, 8}.store(list, ranges[index].first);
      Field{16 + 16 * index, 4}.store(list, ranges[index].second);
    }
    return list;
  }

  RamStore store{1_MiB};
  Volume volume{store, sectors(1000, 4'000'000), kSectorSize};
};

TEST(Cdb, ASixByteCommandHasNoFlagsAndZeroMeans256) {
  const std::array<std::byte, 16> bytes{std::byte{0x0a}, std::byte{0x08}, std::byte{0},
                                        std::byte{1}};
  const BlockCdb cdb = decode(bytes).value();
  EXPECT_EQ(cdb.action, Action::kWrite);
  EXPECT_EQ(cdb.flags, 0);
  EXPECT_EQ(cdb.first_block, 0x080001U);
  EXPECT_EQ(cdb.blocks, 256U);
}

TEST_F(VolumeTest, AWriteLandsInItsOwnLunAndCarriesFua) {
  const Plan plan =
      run({.action = Action::kWrite, .flags = 0x08, .first_block = 2, .blocks = 1}, block(7));
  EXPECT_EQ(plan.extent, sectors(1002, 1));
  EXPECT_TRUE(plan.fua);
  EXPECT_EQ(stored(1002), block(7));
}

TEST_F(VolumeTest, NothingReachesPastTheLun) {
  EXPECT_EQ(run({.action = Action::kWrite, .first_block = 3'999'999, .blocks = 2}).result,
            kOutOfRange);
  EXPECT_EQ(run({.action = Action::kRead, .first_block = UINT64_MAX, .blocks = 2}).result,
            kOutOfRange);
  run({.action = Action::kWrite, .first_block = 3'999'999, .blocks = 1}, filled(4_KiB, 7));
  EXPECT_EQ(stored(4'001'000), block(0));
}

TEST_F(VolumeTest, AReadFillsOnlyTheRoomItIsGiven) {
  run({.action = Action::kWrite, .blocks = 1}, block(7));
  Buffer in = filled(Bytes{300}, 0);
  run({.action = Action::kRead, .blocks = 2}, {}, std::span(in).first(200));
  EXPECT_EQ(in, joined(filled(Bytes{200}, 7), filled(Bytes{100}, 0)));
}

TEST_F(VolumeTest, CompareAndWriteWritesOnlyAfterAMatchAndSaysWhereItDiffered) {
  const BlockCdb cdb{.action = Action::kCompareAndWrite, .blocks = 1};
  Buffer wrong = joined(block(0), block(5));
  wrong[17] = std::byte{1};
  const Plan missed = run(cdb, wrong);
  EXPECT_EQ(missed.result.information, 17U);
  EXPECT_EQ(stored(1000), block(0));
  EXPECT_TRUE(run(cdb, joined(block(0), block(5))).result.good());
  EXPECT_EQ(stored(1000), block(5));
}

TEST_F(VolumeTest, WriteSameRepeatsAndStampsItsBlock) {
  run({.action = Action::kWriteSame, .flags = 0x02, .first_block = 8, .blocks = 3}, block(9));
  EXPECT_EQ((Field{0, 5}.load(stored(1010))), 0x0a09U);
  EXPECT_EQ(stored(1011), block(0));
}

TEST_F(VolumeTest, WriteSameOfZerosTakesTimeButNoSpace) {
  const Plan plan = run({.action = Action::kWriteSame, .blocks = 500'000}, block(0));
  EXPECT_EQ(plan.op, Op::kWrite);
  EXPECT_EQ(store.allocated(), Bytes{});
  EXPECT_EQ(run({.action = Action::kWriteSame, .blocks = 0}, block(0)).result, kInvalidCdbField);
}

TEST_F(VolumeTest, AnUnmapWithOneBadRangeUnmapsNothing) {
  run({.action = Action::kWrite, .blocks = 1}, block(7));
  EXPECT_EQ(run({Action::kUnmap}, unmap_list({{0, 1}, {4'000'000, 1}})).result, kOutOfRange);
  EXPECT_EQ(stored(1000), block(7));
  EXPECT_EQ(run({Action::kUnmap}, unmap_list({{0, 1}})).result, kGood);
  EXPECT_EQ(stored(1000), block(0));
}

TEST_F(VolumeTest, AFullStoreIsASpaceAllocationFailure) {
  EXPECT_EQ(run({.action = Action::kWrite, .blocks = 4096}, filled(2_MiB, 1)).result, kNoSpace);
}

TEST_F(VolumeTest, DescribesWhichBlocksAreMapped) {
  run({.action = Action::kWrite, .first_block = 16, .blocks = 8}, filled(4_KiB, 1));
  Buffer data;
  ASSERT_EQ(volume.describe_provisioning(0, 4_KiB, data), kGood);
  std::vector<std::uint64_t> fields;
  for (std::size_t offset = 8; offset < data.size(); offset += 16) {
    for (const Field field : {Field{offset, 8}, Field{offset + 8, 4}, Field{offset + 12, 1}}) {
      fields.push_back(field.load(data));
    }
  }
  EXPECT_THAT(fields, ElementsAre(0, 16, 1, 16, 8, 0, 24, 3'999'976, 1));
}

}  // namespace
}  // namespace prostore::scsi
