#include "initiator_shim/cache.h"
#include "tests/support/fake_link.h"

namespace prostore {
namespace {

Extent pages(int first, int count) { return {extent_of(first).start, kPageSectors * count}; }

struct ReadAheadTest : testing::Test {
  void read(int page) {
    cache.read(kPageSize * page, data,
               [this](std::error_code error) { ++(error ? failed : done); });
  }
  // Gives what the disk was asked for.
  std::vector<Extent> read_in_turn(int first, int count) {
    std::vector<Extent> asked;
    for (int page = first; page < first + count; ++page) {
      read(page);
      std::ranges::copy(link.pending_extents(), std::back_inserter(asked));
      link.complete_all();
    }
    return asked;
  }

  Clock clock;
  FakeLink link{4_MiB};
  Cache cache{clock, {.capacity = 1_MiB, .read_ahead = 64_KiB}, link};
  Buffer data = filled(kPageSize, 0);
  int done = 0;
  int failed = 0;
};

TEST_F(ReadAheadTest, WindowsDoubleUpToTheLimitAndStayAheadOfTheReader) {
  EXPECT_THAT(read_in_turn(0, 20),
              ElementsAre(pages(0, 1), pages(1, 4), pages(5, 8), pages(13, 16), pages(29, 16)));
  EXPECT_EQ(cache.counters().read_misses, 2);
}

TEST_F(ReadAheadTest, FollowsStreamsThatInterleaveWithEachOtherAndWithRandomReads) {
  for (int page = 0; page < 60; ++page) {
    for (const int each : {page, 200 + page, 500 + 7 * page}) {
      read_in_turn(each, 1);
    }
  }
  EXPECT_EQ(cache.counters().read_misses, 2 + 2 + 60);
}

TEST_F(ReadAheadTest, ManyStreamsShareTheRoomForWindows) {
  for (int page = 0; page < 60; ++page) {
    for (int stream = 0; stream < 8; ++stream) {
      for (const Extent window : read_in_turn(100 * stream + page, 1)) {
        EXPECT_LE(window.bytes(), 32_KiB);
      }
    }
  }
}

TEST_F(ReadAheadTest, AReadElsewhereOpensNoWindow) {
  read_in_turn(0, 20);
  EXPECT_THAT(read_in_turn(500, 2), ElementsAre(pages(500, 1), pages(501, 4)));
}

TEST_F(ReadAheadTest, AReaderWaitsForAWindowOnItsWayAndAsksAgainIfThatFails) {
  read_in_turn(0, 1);
  read(1);
  EXPECT_THAT(link.pending_extents(), ElementsAre(pages(1, 4)));
  link.complete(0, std::errc::io_error);
  EXPECT_THAT(link.pending_extents(), ElementsAre(pages(1, 1)));
  link.complete_all();
  EXPECT_EQ(done, 2);
  EXPECT_EQ(failed, 0);
}

TEST_F(ReadAheadTest, StopsAtTheEndOfTheLun) {
  EXPECT_THAT(read_in_turn(1021, 3), ElementsAre(pages(1021, 1), pages(1022, 2)));
  EXPECT_EQ(cache.size(), 12_KiB);
}

}  // namespace
}  // namespace prostore
