#include "initiator_shim/ghost_caches.h"

#include "tests/support/store_property.h"

namespace prostore {
namespace {

using Place = GhostCaches::Place;

TEST(GhostCaches, PlaceAReadByHowManyOtherPagesWereReadSince) {
  const auto place_after = [](int others) {
    GhostCaches ghosts(kPageSize * 2);
    for (PageNumber page = 0; page <= others; ++page) {
      ghosts.read(page, kPageSize * 8);
    }
    return ghosts.read(0, kPageSize * 8);
  };
  EXPECT_EQ(place_after(5), Place::kSafe);
  EXPECT_EQ(place_after(6), Place::kGhostHit);
  EXPECT_EQ(place_after(7), Place::kGhostHit);
  EXPECT_EQ(place_after(8), Place::kGhostMiss);
  EXPECT_EQ(place_after(9), Place::kGhostMiss);
  EXPECT_EQ(place_after(10), Place::kUnknown);
}

TEST(GhostCaches, AgreeWithAPlainStackWhileTheRoomChanges) {
  EXPECT_TRUE(rc::check([] {
    constexpr int kGhost = 3;
    GhostCaches ghosts(kPageSize * kGhost);
    std::vector<PageNumber> stack;
    for (int step = 0; step < 200; ++step) {
      const int room = 6 + pick(2) * pick(7) - pick(2) * pick(7);
      const PageNumber page = pick(16);
      stack.resize(std::min<std::size_t>(stack.size(), room + kGhost));
      const auto depth = std::ranges::find(stack, page) - stack.begin();
      const Place expected = depth == std::ssize(stack) ? Place::kUnknown
                             : depth < room - kGhost    ? Place::kSafe
                             : depth < room             ? Place::kGhostHit
                                                        : Place::kGhostMiss;
      RC_ASSERT(ghosts.read(page, kPageSize * room) == expected);
      std::erase(stack, page);
      stack.insert(stack.begin(), page);
    }
  }));
}

}  // namespace
}  // namespace prostore
