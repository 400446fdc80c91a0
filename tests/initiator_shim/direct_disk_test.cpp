#include "initiator_shim/direct_disk.h"

#include "initiator_shim/cache.h"
#include "initiator_shim/page_cache/direct_stack.h"
#include "tests/support/fake_link.h"

namespace prostore {
namespace {

struct DirectDiskTest : testing::Test {
  Done noting(int number) {
    return [this, number](std::error_code error) { completed.push_back(error ? -number : number); };
  }
  void push(Extent extent) {
    disk.prefetch(extent, Stamp{1}, [](Sectors /*done*/) {});
    link.complete_all();
  }

  FakeLink link{1_MiB};
  DirectDisk disk{link, 64_KiB};
  Buffer page = filled(4_KiB, 7);
  Buffer found = filled(4_KiB, 0xee);
  std::vector<int> completed;  // Negative for a failure.
};

TEST_F(DirectDiskTest, SendsEachRequestAtOnceAndInOrderAndAnswersWhenTheDiskDoes) {
  disk.write(8_KiB, page, noting(1));
  disk.read(8_KiB, found, noting(2));
  disk.write(8_KiB, page, noting(3));
  disk.read(Bytes{512}, std::span(found).first(512), noting(4));
  EXPECT_THAT(link.pending_extents(),
              ElementsAre(sectors(16, 8), sectors(16, 8), sectors(16, 8), sectors(1, 1)));
  EXPECT_THAT(completed, IsEmpty());
  link.complete(3, std::errc::io_error);
  link.complete_all();
  EXPECT_THAT(completed, ElementsAre(-4, 1, 2, 3));
  EXPECT_EQ(disk.size(), Bytes{});
}

TEST_F(DirectDiskTest, WritesToPartsOfOneBlockTakeTurns) {
  disk.write(Bytes{10}, std::span(page).first(10), noting(1));
  disk.write(Bytes{20}, std::span(page).first(2000), noting(2));
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 1)));
  link.complete(0);
  link.complete(0);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 1), sectors(3, 1)));
  link.complete_all();
  EXPECT_EQ(std::ranges::count(link.bytes, std::byte{7}), 2010);
}

TEST_F(DirectDiskTest, ChecksPushedDataAtEveryReadAndGoesToTheDiskOnceItIsStale) {
  link.bytes = filled(1_MiB, 5);
  push(sectors(0, 16));
  link.bytes = filled(1_MiB, 6);
  for (int read = 1; read <= 2; ++read) {
    disk.read(4_KiB, found, noting(read));
    EXPECT_THAT(link.pending.at(0).checked, ElementsAre(PushedExtent{sectors(8, 8), Stamp{1}}));
    link.complete_all();
    EXPECT_EQ(found, filled(4_KiB, 5));
  }
  disk.read(4_KiB, found, noting(3));
  link.complete(0, std::errc::io_error);
  link.complete_all();
  EXPECT_EQ(found, filled(4_KiB, 6));
  EXPECT_THAT(completed, ElementsAre(1, 2, 3));
}

TEST_F(DirectDiskTest, MarksOnlyTheWritesThatArriveDuringAPull) {
  Clock clock;
  FakeLink elsewhere(1_MiB);
  Cache upper(clock, {}, elsewhere);
  DirectStack stack(upper, disk);
  upper.write(Bytes{}, page, noting(1));
  EXPECT_EQ(stack.dirty(), kPageSectors);
  Sectors pulled;
  stack.pull(sectors(0, 8), kPageSectors, 0, [&pulled](Sectors done) { pulled = done; });
  disk.write(Bytes{}, page, noting(2));
  disk.write(64_KiB, page, noting(3));
  elsewhere.complete_all();
  disk.write(Bytes{}, page, noting(4));
  EXPECT_EQ(pulled, kPageSectors);
  EXPECT_EQ(link.pending.at(0).cause, Cause::kSignal);
  EXPECT_EQ(link.pending.at(1).cause, Cause::kDemand);
  EXPECT_EQ(link.pending.at(2).cause, Cause::kDemand);
}

TEST_F(DirectDiskTest, ACacheTooReadsTheSectorsBesideABadOne) {
  Clock clock;
  Cache cache(clock, {}, link);
  cache.read(Bytes{512}, std::span(found).first(512), noting(1));
  link.complete(0, std::errc::io_error);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(1, 1)));
  link.complete_all();
  EXPECT_THAT(completed, ElementsAre(1));
}

}  // namespace
}  // namespace prostore
