#include "emulator/ram_store.h"

#include "tests/support/store_property.h"

namespace prostore {
namespace {

TEST(RamStore, BehavesLikeAByteArray) {
  EXPECT_TRUE(
      behaves_like_a_byte_array([](Bytes /*size*/) { return std::make_unique<RamStore>(); }));
}

TEST(RamStore, TakesMemoryOnlyForWrittenPagesAndGivesItBack) {
  RamStore store;
  const Extent disk{Lba{}, to_sectors(Bytes{8'000'000'000'000})};
  store.write(disk.end() - Sectors{1}, filled(kSectorSize, 7));
  EXPECT_EQ(store.allocated(), kPageSize);
  EXPECT_EQ(store.first_run(disk).length, disk.length - kPageSectors);
  store.discard(disk);
  EXPECT_EQ(store.allocated(), Bytes{});
}

TEST(RamStore, AWritePastTheLimitChangesNothingAndOverwritesStillWork) {
  RamStore store(8_KiB);
  ASSERT_EQ(store.write(Lba{}, filled(8_KiB, 1)), IoStatus::kOk);
  EXPECT_EQ(store.write(Lba{8}, filled(8_KiB, 2)), IoStatus::kNoSpace);
  Buffer data(8192);
  store.read(Lba{}, data);
  EXPECT_EQ(data, filled(8_KiB, 1));
  EXPECT_EQ(store.write(Lba{}, filled(8_KiB, 3)), IoStatus::kOk);
}

}  // namespace
}  // namespace prostore
