#include "tests/support/app_test.h"

namespace prostore {
namespace {

struct PricingTest : AppTest {
  PricingTest() { engine.enable("pricing", true); }

  Price price(const std::string& name) const { return Price(count("pricing", name + "_ppm")); }
  std::int64_t prices_sent() const { return engine.actuator().counters().prices; }

  void read_at_random_for(Duration time) {
    for (const Instant end = clock.now() + time; clock.now() < end;) {
      read(plain, 1_MiB * (++reads * 7919 % 30'000));
    }
  }
  void dirty(Bytes size) {
    const Buffer data = filled(size, 7);
    EXPECT_FALSE(await([&](Done done) { shim.cache().write(Bytes{}, data, std::move(done)); }));
  }

  SimulatedShim shim{clock, engine, "writer", 2, {.capacity = 16_MiB, .flush_point = 0.1}};
  std::int64_t reads = 0;
};

TEST_F(PricingTest, AnIdleSystemIsSilent) {
  clock.advance_by(1min);
  EXPECT_EQ(prices_sent(), 0);
  read_at_random_for(1s);
  clock.advance_by(2s);
  EXPECT_GT(prices_sent(), 0);
  EXPECT_EQ(price("write_back"), Price{});
  EXPECT_FALSE(clock.next_deadline());
}

TEST(PricingWithAWriteCache, CountsWritesUntilTheyHaveLeftIt) {
  Clock clock;
  Engine engine(clock, {});
  SimulatedShim shim(clock, engine, "writer", 1);
  const Buffer page = filled(kPageSize, 1);
  for (int each = 0; each < 1000; ++each) {
    shim.cache().write(1_GiB * each, page, [](std::error_code /*error*/) {});
  }
  shim.cache().sync([](std::error_code /*error*/) {});
  clock.advance_by(600ms);
  engine.enable("pricing", true);
  clock.advance_by(400ms);
  ASSERT_EQ(engine.workload().outstanding(), 0);
  EXPECT_THAT(engine.apps().find("pricing").app->counters(),
              testing::Contains(testing::Pair("disk_ppm", testing::Gt(900'000))));
}

TEST_F(PricingTest, TheDisksPriceFollowsItsQueueAndItsTunables) {
  read_at_random_for(1s);
  EXPECT_EQ(price("disk"), price_at(0.25, 2));
  EXPECT_EQ(price("write_back"), price("disk"));
  set("pricing.disk.k", "81");
  EXPECT_EQ(price("disk"), kHighestPrice / 40);
  set("pricing.disk.queue", "1");
  read_at_random_for(3s);
  EXPECT_EQ(price("read_ahead"), kHighestPrice);
}

TEST_F(PricingTest, ASlowLinkOrACostlyRequestSetsThePrice) {
  set("pricing.network.rate", "64KiB");
  read_at_random_for(3s);
  EXPECT_EQ(price("network"), kHighestPrice);
  EXPECT_EQ(price("read_ahead"), kHighestPrice);
  EXPECT_LT(price("cpu"), kLeastBid);
  set("pricing.cpu.request", "20ms");
  read_at_random_for(3s);
  EXPECT_EQ(price("cpu"), kHighestPrice);
}

TEST_F(PricingTest, MeasuredCpuTimeReplacesTheModel) {
  engine.gauges().cpu_time = [this] { return clock.now().time_since_epoch() / 2; };
  read_at_random_for(3s);
  EXPECT_EQ(price("cpu"), price_at(0.5, 1000));
}

TEST_F(PricingTest, AFullStoreMakesOnlyWriteBackDear) {
  engine.gauges().store_fill = [] { return 1.0; };
  read_at_random_for(1s);
  EXPECT_EQ(price("write_back"), kHighestPrice);
  EXPECT_EQ(price("read_ahead"), price("disk"));
}

TEST_F(PricingTest, WritesInTheDrivesCacheRaiseThePriceOfMemory) {
  set("drive.write-cache.enabled", "on");
  for (int index = 0; index < 400; ++index) {
    write(plain, 1_MiB * (index * 7919 % 30'000), kPageSize, 1);
  }
  EXPECT_GT(price("memory"), kHighestPrice / 2);
}

TEST_F(PricingTest, TurningItOffLetsDeferredDataGo) {
  read_at_random_for(1s);
  dirty(4_MiB);
  read_at_random_for(1s);
  ASSERT_EQ(shim.cache().unwritten(), 4_MiB);
  engine.enable("pricing", false);
  const std::int64_t sent = prices_sent();
  read_at_random_for(2s);
  EXPECT_EQ(shim.cache().unwritten(), Bytes{});
  EXPECT_EQ(prices_sent(), sent);
}

struct PricingUnder : PricingTest, testing::WithParamInterface<const char*> {
  PricingUnder() { set("scheduler", GetParam()); }
};

TEST_P(PricingUnder, AnIdleDiskGetsDirtyDataLongBeforeItExpires) {
  dirty(64_KiB);
  clock.advance_by(500ms);
  EXPECT_EQ(on_media(engine.lun_size(), 64_KiB), filled(64_KiB, 7));
}

TEST_P(PricingUnder, WriteBackWaitsUntilAReaderIsDone) {
  read_at_random_for(1s);
  dirty(4_MiB);
  read_at_random_for(5s);
  EXPECT_EQ(shim.cache().unwritten(), 4_MiB);
  clock.advance_by(2s);
  EXPECT_EQ(shim.cache().unwritten(), Bytes{});
}

INSTANTIATE_TEST_SUITE_P(EachScheduler, PricingUnder, testing::Values("fifo", "argon", "qbox"));

}  // namespace
}  // namespace prostore
