#include "initiator_shim/cache.h"
#include "tests/support/fake_link.h"

namespace prostore {
namespace {

struct DurabilityTest : testing::Test {
  void write_through(Bytes offset, Bytes size) {
    cache.write(offset, filled(size, 7), [](std::error_code /*error*/) {});
    cache.pull(std::nullopt, to_sectors(size), 0, [](Sectors /*done*/) {});
    link.complete_all();
  }
  void start_sync() {
    synced.reset();
    cache.sync([this](std::error_code error) { synced = error; });
  }
  std::error_code sync() {
    start_sync();
    link.complete_all();
    return synced.value();
  }

  Clock clock;
  FakeLink link{1_MiB};
  Cache cache{clock, {.capacity = 64_KiB}, link};
  std::optional<std::error_code> synced;
};

TEST_F(DurabilityTest, OnlySectorsWrittenSinceTheLastFlushAreWrittenAgain) {
  write_through(Bytes{}, 8_KiB);
  EXPECT_FALSE(sync());
  EXPECT_FALSE(cache.needs_sync());
  write_through(1_KiB, 1_KiB);
  EXPECT_TRUE(cache.needs_sync());
  cache.on_cache_lost();
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(2, 2)));
  EXPECT_FALSE(sync());
}

TEST_F(DurabilityTest, ADropSparesWhatIsNotYetFlushed) {
  write_through(Bytes{}, 4_KiB);
  cache.drop(sectors(0, 8));
  cache.on_cache_lost();
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 8)));
}

TEST_F(DurabilityTest, ASyncThatTheLossInterruptsStartsOver) {
  write_through(Bytes{}, 4_KiB);
  start_sync();
  cache.on_cache_lost();
  link.complete(0);
  link.complete(0);
  EXPECT_FALSE(synced);
  EXPECT_EQ(link.pending.at(0).op, Op::kFlush);
  link.complete(0);
  EXPECT_EQ(synced, std::error_code{});
}

TEST_F(DurabilityTest, LosingWhatWasEvictedUnflushedFailsOneSync) {
  for (Bytes offset; offset < 128_KiB; offset += 16_KiB) {
    write_through(offset, 16_KiB);
  }
  cache.on_cache_lost();
  EXPECT_EQ(sync(), std::errc::io_error);
  EXPECT_FALSE(sync());
  cache.on_cache_lost();
  EXPECT_FALSE(sync());
}

TEST_F(DurabilityTest, EverySyncThatWasWaitingHearsOfALoss) {
  cache.discard(Bytes{}, 4_KiB, [](std::error_code /*error*/) {});
  link.complete_all();
  EXPECT_TRUE(cache.needs_sync());
  std::vector<std::error_code> results;
  for (int each = 0; each < 2; ++each) {
    cache.sync([&results](std::error_code error) { results.push_back(error); });
  }
  cache.on_cache_lost();
  link.complete_all();
  EXPECT_THAT(results, ElementsAre(std::errc::io_error, std::errc::io_error));
}

}  // namespace
}  // namespace prostore
