#include "emulator/faults/faulty_store.h"

#include "core/pages.h"
#include "emulator/ram_store.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

constexpr Sectors kLunLength{64};

// Three LUNs.
struct FaultyStoreTest : testing::Test {
  FaultyStoreTest() { plan.declare(settings); }

  void set(const std::string& key, const std::string& value) const {
    settings.apply({"fault." + key, value, ""});
  }
  void write(Extent extent) {
    EXPECT_EQ(store.write(extent.start, filled(extent.bytes(), 1)), IoStatus::kOk);
  }
  std::int64_t bytes_written_in(Extent extent) {
    Buffer data(extent.bytes().count());
    store.read(extent.start, data);
    return std::ranges::count(data, std::byte{1});
  }
  std::vector<bool> failures_of(int writes) {
    std::vector<bool> failures;
    for (; writes > 0; --writes) {
      store.discard(sectors(0, 1));
      write(sectors(0, 1));
      failures.push_back(bytes_written_in(sectors(0, 1)) == 0);
    }
    return failures;
  }

  RamStore ram{1_MiB};
  FaultPlan plan;
  FaultyStore store{ram, plan, kLunLength};
  Settings settings;
};

TEST_F(FaultyStoreTest, LosesAsManyWritesAsItIsTold) {
  set("lost-write.count", "2");
  EXPECT_THAT(failures_of(3), ElementsAre(true, true, false));
  EXPECT_EQ(plan.injected(FaultKind::kLostWrite), 2);
}

TEST_F(FaultyStoreTest, ATornWriteStoresOnlyItsStart) {
  set("torn-write.count", "2");
  write(sectors(0, 2));
  EXPECT_EQ(bytes_written_in(sectors(0, 1)), 512);
  EXPECT_EQ(bytes_written_in(sectors(1, 1)), 0);
  write(sectors(8, 1));
  EXPECT_EQ(bytes_written_in(sectors(8, 1)), 256);
}

TEST_F(FaultyStoreTest, AMisdirectedWriteLandsElsewhereInItsOwnLun) {
  set("misdirected-write.rate", "1");
  for (int start = 64; start < 128; ++start) {
    for (int length = 1; start + length <= 128; ++length) {
      store.discard(sectors(0, 192));
      write(sectors(start, length));
      const Extent landed = plan.last()->landed;
      ASSERT_TRUE(sectors(64, 64).contains(landed));
      ASSERT_EQ(bytes_written_in(sectors(start, length)), 0);
      ASSERT_EQ(bytes_written_in(sectors(0, 192)), landed.bytes().count());
      ASSERT_TRUE(length > 21 || landed.length == Sectors{length});
    }
  }
}

TEST_F(FaultyStoreTest, TheSeedDecidesWhichWritesARateHits) {
  set("lost-write.rate", "0.25");
  const std::vector<bool> first = failures_of(1000);
  EXPECT_NEAR(double(std::ranges::count(first, true)), 250, 50);
  set("seed", "2");
  EXPECT_NE(failures_of(1000), first);
  set("seed", "1");
  EXPECT_EQ(failures_of(1000), first);
  set("seed", "1");
  EXPECT_EQ(failures_of(1000), first);
}

}  // namespace
}  // namespace prostore
