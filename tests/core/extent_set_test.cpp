#include "core/extent_set.h"

#include <bitset>

#include "tests/support/store_property.h"

namespace prostore {
namespace {

TEST(ExtentSet, HoldsWhatABitsetDoesInRunsThatDoNotTouch) {
  EXPECT_TRUE(rc::check([] {
    constexpr int kSectors = 64;
    ExtentSet set;
    std::bitset<kSectors> model;
    for (int step = 0; step < 30; ++step) {
      const int start = pick(kSectors);
      const Extent extent = sectors(start, pick(std::min(kSectors - start + 1, 12)));
      const bool adding = pick(3) > 0;
      adding ? set.add(extent) : set.erase(extent);
      for (auto sector = extent.start.number(); sector < extent.end().number(); ++sector) {
        model[sector] = adding;
      }
      std::bitset<kSectors> found;
      Lba last_end{-1};
      set.for_each(ExtentSet::kEverywhere, [&](Extent run) {
        RC_ASSERT(run.start > std::exchange(last_end, run.end()));
        found |= (~std::bitset<kSectors>() >> (kSectors - run.length.count()))
                 << run.start.number();
      });
      RC_ASSERT(found == model);
      RC_ASSERT(set.length() == Sectors(model.count()));
      RC_ASSERT(extent.empty() ||
                (set.contains(extent) == adding && set.touches(extent) == adding));
    }
  }));
}

}  // namespace
}  // namespace prostore
