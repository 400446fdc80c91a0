// The cache under prices that the test names.
#include "initiator_shim/cache.h"
#include "tests/support/fake_link.h"

namespace prostore {
namespace {

constexpr Price kCongested = kHighestPrice / 2;

struct Bidding : testing::Test {
  void ask(Price price, Duration lease = 1min) { cache.on_prices({price, price, lease}); }
  void write(Bytes offset, Bytes size) {
    cache.write(offset, buffers.emplace_back(filled(size, 7)), [](std::error_code /*error*/) {});
  }
  void read(Bytes offset, Bytes size) {
    cache.read(offset, buffers.emplace_back(size.count()), [](std::error_code /*error*/) {});
  }
  void read_whole(Bytes size) {
    read(Bytes{}, size);
    link.complete_all();
  }
  Bytes largest_window_of_a_scan() {
    Bytes largest;
    for (Bytes offset; offset < 2_MiB; offset += kPageSize) {
      read(offset, kPageSize);
      for (const Extent window : link.pending_extents()) {
        largest = std::max(largest, window.bytes());
      }
      link.complete_all();
    }
    return largest;
  }

  Clock clock;
  FakeLink link{16_MiB};
  Cache cache{clock, {.capacity = 1_MiB, .read_ahead = 32_KiB}, link};
  std::deque<Buffer> buffers;
};

TEST_F(Bidding, ALowPriceSendsSmallWritesOnceTheyHaveGathered) {
  ask(Price{});
  write(Bytes{}, 4_KiB);
  clock.advance_by(99ms);
  write(4_KiB, 4_KiB);
  EXPECT_THAT(link.pending, IsEmpty());
  clock.advance_by(1ms);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 16)));
}

TEST_F(Bidding, AHighPriceHoldsDataPastTheFlushPointUntilItFalls) {
  ask(kCongested);
  write(Bytes{}, 600_KiB);
  clock.advance_by(10s);
  EXPECT_THAT(link.pending, IsEmpty());
  ask(Price{});
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 1200)));
}

TEST_F(Bidding, ARisingPriceStopsWriteBackThatHasBegun) {
  ask(Price{});
  for (int page = 0; page < 10; ++page) {
    write(8_KiB * page, 4_KiB);
  }
  clock.advance_by(100ms);
  ask(kCongested);
  link.complete_all();
  EXPECT_EQ(cache.unwritten(), 4_KiB * 6);
}

TEST_F(Bidding, APriceThatComesLateCallsOffABurstButNotASync) {
  for (int page = 0; page < 129; ++page) {
    write(8_KiB * page, 4_KiB);
  }
  ask(kCongested, 1s);
  link.complete_all();
  EXPECT_EQ(cache.unwritten(), 4_KiB * (129 - 32));

  clock.advance_by(1s);
  for (int page = 0; page < 32; ++page) {
    write(8_KiB * page, 4_KiB);
  }
  cache.sync([](std::error_code /*error*/) {});
  write(4_MiB, 4_KiB);
  ask(kCongested);
  link.complete_all();
  EXPECT_EQ(cache.unwritten(), 4_KiB);
}

TEST_F(Bidding, ANearlyFullCacheOutbidsAnyPriceBeforeAWriterWaits) {
  ask(kHighestPrice);
  for (Bytes offset; offset < 8_MiB; offset += 32_KiB) {
    write(offset, 32_KiB);
    link.complete_all();
  }
  EXPECT_EQ(cache.counters().blocked_writes, 0);
  EXPECT_EQ(link.bytes.front(), std::byte{7});
}

TEST_F(Bidding, ExpiryWins) {
  ask(kHighestPrice);
  write(Bytes{}, 4_KiB);
  clock.advance_by(10s);
  write(64_KiB, 4_KiB);
  clock.advance_by(20s - 1ns);
  EXPECT_THAT(link.pending, IsEmpty());
  clock.advance_by(1ns);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 8), sectors(128, 8)));
}

TEST_F(Bidding, ExpiryTakesOnlyOldDataFromACacheThatIsPastItsFlushPoint) {
  ask(kHighestPrice);
  write(Bytes{}, 4_KiB);
  clock.advance_by(10s);
  write(64_KiB, 600_KiB);
  clock.advance_by(20s);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 8)));
}

TEST_F(Bidding, SyncWins) {
  ask(kHighestPrice);
  write(Bytes{}, 4_KiB);
  std::optional<std::error_code> result;
  cache.sync([&result](std::error_code error) { result = error; });
  link.complete_all();
  EXPECT_EQ(result, std::error_code{});
  EXPECT_EQ(link.bytes.front(), std::byte{7});
}

TEST_F(Bidding, TheFlushPointReturnsWhenThePriceLapses) {
  ask(kCongested, 500ms);
  write(Bytes{}, 600_KiB);
  clock.advance_by(500ms - 1ns);
  EXPECT_THAT(link.pending, IsEmpty());
  clock.advance_by(1ns);
  EXPECT_THAT(link.pending_extents(), ElementsAre(sectors(0, 1200)));
}

TEST_F(Bidding, AReadCacheAtStakeOutbidsCongestionAndOutlivesTheWrites) {
  ask(kCongested);
  read_whole(900_KiB);
  read_whole(900_KiB);
  for (Bytes offset = 4_MiB; offset < 8_MiB; offset += 64_KiB) {
    write(offset, 64_KiB);
    clock.advance_by(100ms);
    link.complete_all();
    ASSERT_EQ(cache.unwritten(), Bytes{});
    read_whole(900_KiB);
  }
  EXPECT_EQ(cache.counters().read_misses, 1);
}

TEST_F(Bidding, AReadCacheWithRoomToSpareDoesNot) {
  ask(kCongested);
  read_whole(200_KiB);
  read_whole(200_KiB);
  write(4_MiB, 64_KiB);
  clock.advance_by(100ms);
  EXPECT_THAT(link.pending, IsEmpty());
}

TEST_F(Bidding, ReadAheadThatWorksPaysForLargerWindows) {
  ask(kCongested);
  EXPECT_EQ(largest_window_of_a_scan(), 256_KiB);
}

TEST_F(Bidding, ReadAheadThatWorksStaysAsItIsAtTheHighestPrice) {
  ask(kHighestPrice);
  EXPECT_EQ(largest_window_of_a_scan(), 32_KiB);
}

}  // namespace
}  // namespace prostore
