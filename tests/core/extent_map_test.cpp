#include "core/extent_map.h"

#include "tests/support/store_property.h"

namespace prostore {
namespace {

constexpr int kMapSectors = 60;

// Zero where the map has nothing.
std::vector<int> values_of(const ExtentMap<int>& map) {
  std::vector<int> values(kMapSectors);
  map.for_each(sectors(0, kMapSectors), [&values](Extent part, int value) {
    std::fill_n(values.begin() + part.start.number(), part.length.count(), value);
  });
  return values;
}

TEST(ExtentMap, BehavesLikeAnArrayOfSectors) {
  EXPECT_TRUE(rc::check([] {
    ExtentMap<int> map;
    std::vector<int> model(kMapSectors);
    for (int value = 1; value <= 30; ++value) {
      const int start = pick(kMapSectors);
      const int length = pick(kMapSectors - start + 1);
      const std::span part = std::span(model).subspan(start, length);
      if (const int choice = pick(3); choice == 0) {
        map.assign(sectors(start, length), value);
        std::ranges::fill(part, value);
      } else if (choice == 1) {
        map.fill(sectors(start, length), value);
        std::ranges::replace(part, 0, value);
      } else {
        std::int64_t erased = 0;
        map.erase(sectors(start, length),
                  [&erased](Extent gone, int /*value*/) { erased += gone.length.count(); });
        RC_ASSERT(erased == length - std::ranges::count(part, 0));
        std::ranges::fill(part, 0);
      }
      RC_ASSERT(values_of(map) == model);
    }
  }));
}

}  // namespace
}  // namespace prostore
