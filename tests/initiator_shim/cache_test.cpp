#include "initiator_shim/cache.h"

#include "tests/support/fake_link.h"

namespace prostore {
namespace {

struct CacheTest : testing::Test {
  using Outcome = std::optional<std::error_code>;
  static inline const Outcome kSuccess = std::error_code{};
  static inline const Outcome kNoSpace = std::make_error_code(std::errc::no_space_on_device);

  Done record() {
    return [outcome = &outcomes.emplace_back()](std::error_code error) { *outcome = error; };
  }
  const Outcome& write(Bytes offset, Bytes size, int value) {
    const std::size_t index = outcomes.size();
    cache.write(offset, buffers.emplace_back(filled(size, value)), record());
    return outcomes[index];
  }
  const Buffer& read(Bytes offset, Bytes size) {
    cache.read(offset, buffers.emplace_back(filled(size, 0xee)), record());
    return buffers.back();
  }
  const Outcome& sync() {
    cache.sync(record());
    return outcomes.back();
  }
  void pull(std::optional<Extent> range, Bytes limit, int max_writes = 0) {
    cache.pull(range, to_sectors(limit), max_writes,
               [this](Sectors done) { pulled = to_bytes(done); });
  }

  Clock clock;
  FakeLink link{4_MiB};
  Cache cache{clock, {.capacity = 256_KiB}, link};
  std::deque<Buffer> buffers;
  std::deque<Outcome> outcomes;
  std::optional<Bytes> pulled;
};

TEST_F(CacheTest, KeepsWritesUntilTheOldestExpiresThenWritesAllInAscendingOrder) {
  EXPECT_EQ(write(64_KiB, 4_KiB, 1), kSuccess);
  clock.advance_by(30s - 1ns);
  write(8_KiB, 4_KiB, 2);
  write(12_KiB, 4_KiB, 3);
  EXPECT_THAT(link.pending, IsEmpty());
  clock.advance_by(1ns);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(16, 16), sectors(128, 8)));
}

TEST_F(CacheTest, RewritingAPageDoesNotPostponeItsExpiry) {
  for (int second = 0; second < 30; ++second) {
    write(Bytes{}, 4_KiB, second);
    clock.advance_by(1s);
  }
  EXPECT_EQ(link.pending.size(), 1U);
}

TEST_F(CacheTest, SyncFlushesOnlyAfterItsWritesHaveCompleted) {
  write(Bytes{}, 4_KiB, 1);
  const Outcome& synced = sync();
  write(64_KiB, 4_KiB, 2);
  ASSERT_THAT(link.pending_extents(), ElementsAre(sectors(0, 8)));
  link.complete(0);
  ASSERT_EQ(link.pending.at(0).op, Op::kFlush);
  EXPECT_FALSE(synced);
  link.complete(0);
  EXPECT_EQ(synced, kSuccess);
}

TEST_F(CacheTest, SyncWaitsForAPullThatIsAlreadyWritingTheData) {
  write(Bytes{}, 4_KiB, 1);
  pull(std::nullopt, 4_KiB);
  sync();
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 8)));
}

TEST_F(CacheTest, NeverHasTwoWritesOfASectorInFlight) {
  write(Bytes{}, 4_KiB, 1);
  sync();
  write(Bytes{}, 4_KiB, 2);
  sync();
  EXPECT_EQ(link.pending.size(), 1U);
  link.complete_all();
  EXPECT_EQ(link.bytes[0], std::byte{2});
}

TEST_F(CacheTest, WritesBackOnlyTheSectorsThatChanged) {
  write(Bytes{1024}, Bytes{512}, 1);
  sync();
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(2, 1)));
}

TEST_F(CacheTest, ReadsASectorBeforeChangingPartOfIt) {
  std::ranges::fill(link.bytes, std::byte{9});
  write(Bytes{1}, Bytes{2}, 1);
  link.complete_all();
  EXPECT_THAT(read(Bytes{}, Bytes{4}),
              ElementsAre(std::byte{9}, std::byte{1}, std::byte{1}, std::byte{9}));
}

TEST_F(CacheTest, HasManyReadsInFlight) {
  for (int page = 0; page < 50; ++page) {
    read(kPageSize * page, kPageSize);
  }
  EXPECT_EQ(link.pending.size(), 50U);
}

TEST_F(CacheTest, StaysWithinItsCapacityByEvictingTheLeastRecentlyUsed) {
  for (int page = 1; page < 200; ++page) {
    read(Bytes{}, kPageSize);
    read(kPageSize * page, kPageSize);
    link.complete_all();
  }
  EXPECT_EQ(cache.size(), 256_KiB);
  EXPECT_EQ(cache.counters().read_hits, 198);
}

TEST_F(CacheTest, StartsWritingAtHalfFullAndHoldsWritersBackWhenFull) {
  write(Bytes{}, 128_KiB, 1);
  EXPECT_THAT(link.pending, IsEmpty());
  write(1_MiB, 128_KiB, 2);
  const Outcome& held = write(2_MiB, 4_KiB, 3);
  EXPECT_FALSE(held);
  link.complete(0);
  EXPECT_EQ(held, kSuccess);
}

TEST_F(CacheTest, AFailedWriteFailsTheSyncAndKeepsTheData) {
  write(Bytes{}, 4_KiB, 1);
  const Outcome& failed = sync();
  link.complete(0, std::errc::no_space_on_device);
  EXPECT_EQ(failed, kNoSpace);
  const Outcome& retried = sync();
  link.complete_all();
  EXPECT_EQ(retried, kSuccess);
  EXPECT_EQ(link.bytes[0], std::byte{1});
}

TEST_F(CacheTest, ASyncTriesEverythingBeforeItFails) {
  for (int page = 0; page < 40; ++page) {
    write(Bytes{page * 1024}, Bytes{512}, 1);
  }
  const Outcome& failed = sync();
  link.complete(0, std::errc::no_space_on_device);
  EXPECT_FALSE(failed);
  link.complete_all();
  EXPECT_EQ(failed, kNoSpace);
  EXPECT_EQ(cache.dirty(), Sectors{1});
}

TEST_F(CacheTest, AWriterBehindFailingWritesGetsTheErrorAndTheyAreRetriedLater) {
  write(Bytes{}, 256_KiB, 1);
  const Outcome& held = write(1_MiB, 4_KiB, 2);
  link.complete(0, std::errc::no_space_on_device);
  EXPECT_EQ(held, kNoSpace);
  EXPECT_THAT(link.pending, IsEmpty());
  clock.advance_by(1s);
  EXPECT_EQ(link.pending.size(), 1U);
}

TEST_F(CacheTest, APullOfAnyTakesTheOldestWithItsNeighbours) {
  for (const Bytes offset : {400_KiB, 8_KiB, 200_KiB, 396_KiB, 404_KiB}) {
    write(offset, 4_KiB, 1);
  }
  pull(std::nullopt, 1_MiB, 2);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(792, 24), sectors(16, 8)));
  EXPECT_EQ(link.pending[0].cause, Cause::kSignal);
  link.complete_all();
  EXPECT_EQ(pulled, 16_KiB);
}

TEST_F(CacheTest, APullStopsAtItsSize) {
  write(Bytes{}, 64_KiB, 1);
  pull(std::nullopt, 16_KiB);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 32)));
}

TEST_F(CacheTest, APullOfARangeTakesOnlyThatRange) {
  write(Bytes{}, 64_KiB, 1);
  pull(sectors(16, 16), 8_KiB);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(16, 16)));
  pull(sectors(4096, 16), 8_KiB);
  EXPECT_EQ(pulled, Bytes{});
}

TEST_F(CacheTest, APushNeverReplacesNewerData) {
  cache.prefetch(sectors(0, 16), Stamp{1}, [](Sectors /*done*/) {});
  link.act(0);
  write(Bytes{}, 4_KiB, 7);
  link.complete(0);
  EXPECT_EQ(read(Bytes{}, 4_KiB), filled(4_KiB, 7));
}

TEST_F(CacheTest, AReadThatOverlapsAPushGetsItsOwnDataAndNotThePushsOlder) {
  cache.prefetch(sectors(0, 8), Stamp{1}, [](Sectors /*done*/) {});
  link.act(0);
  link.bytes = filled(4_MiB, 7);
  const Buffer& data = read(Bytes{}, 4_KiB);
  link.complete_all();
  EXPECT_EQ(data, filled(4_KiB, 7));
}

TEST_F(CacheTest, ChecksAPushedPageOnceWithItsOwnStamp) {
  cache.prefetch(sectors(0, 16), Stamp{1}, [](Sectors /*done*/) {});
  cache.prefetch(sectors(16, 8), Stamp{2}, [](Sectors /*done*/) {});
  link.complete_all();
  read(Bytes{}, 12_KiB);
  EXPECT_THAT(link.checked, ElementsAre(PushedExtent{sectors(0, 16), Stamp{1}},
                                        PushedExtent{sectors(16, 8), Stamp{2}}));
  link.complete(0);
  read(Bytes{}, 12_KiB);
  EXPECT_THAT(link.pending, IsEmpty());
  EXPECT_EQ(cache.counters().read_hits, 2);
}

TEST_F(CacheTest, AWriteToPartOfAPushedBlockDoesNotBuildOnIt) {
  cache.prefetch(sectors(0, 8), Stamp{1}, [](Sectors /*done*/) {});
  link.complete_all();
  link.bytes = filled(4_MiB, 7);
  write(Bytes{}, Bytes{100}, 7);
  sync();
  link.complete_all();
  sync();
  link.complete_all();
  EXPECT_EQ(link.bytes, filled(4_MiB, 7));
}

TEST_F(CacheTest, APushIsCutToTheLunAndToHalfTheCache) {
  cache.prefetch({Lba{}, to_sectors(kLargestSize)}, Stamp{1}, [](Sectors /*done*/) {});
  cache.prefetch(sectors(8190, 100), Stamp{1}, [](Sectors /*done*/) {});
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 256), sectors(8184, 8)));
}

TEST_F(CacheTest, ADiscardDropsDirtyDataUnlessItFails) {
  write(Bytes{}, 8_KiB, 1);
  cache.discard(Bytes{}, 8_KiB, record());
  link.complete(0, std::errc::io_error);
  EXPECT_EQ(cache.unwritten(), 8_KiB);
  cache.discard(Bytes{}, 8_KiB, record());
  link.complete(0);
  EXPECT_EQ(cache.unwritten(), Bytes{});
}

}  // namespace
}  // namespace prostore
