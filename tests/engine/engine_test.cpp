#include "engine/engine.h"

#include <nlohmann/json.hpp>

#include "engine/statistics.h"
#include "lab/sim/clients/synthetic_client.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

TEST(Engine, CutsTheDiskIntoConsecutiveLuns) {
  Clock clock;
  EXPECT_EQ(Engine(clock, {}).lun_size(), Bytes{8'000'000'000'000});
  EXPECT_EQ(Engine(clock, {.luns = 3}).lun_size(), Bytes{2'666'666'663'936});
  EXPECT_EQ(Engine(clock, {.luns = 3, .lun_size = 1_MiB}).volume(3), sectors(4096, 2048));
}

TEST(Engine, RefusesLunsThatCannotBe) {
  Clock clock;
  EXPECT_THAT(
      error_from([&] { Engine(clock, {.disk = "cheetah-x15", .luns = 2, .lun_size = 9_GiB}); }),
      HasSubstr("2 x 9GiB does not fit on cheetah-x15, which holds 18GB"));
  EXPECT_THAT(error_from([&] { Engine(clock, {.lun_size = Bytes{1000}}); }), HasSubstr("try 4KiB"));
}

TEST(Engine, LunsShareOneHead) {
  const auto reads_in_a_second = [](int clients) {
    Clock clock;
    Engine engine(clock, {.luns = 2});
    int reads = 0;
    SimulatedShim near(clock, engine, "near", 1);
    SimulatedShim far(clock, engine, "far", 2);
    SyntheticClient counted(clock, DataPath::through(near.cache()), {}, 1,
                            {[&](const Access&) { ++reads; }});
    SyntheticClient rival(clock, DataPath::through(far.cache()), {.think = clients == 2 ? 0s : 1h},
                          2);
    clock.advance_by(10s);
    return reads / 10;
  };
  EXPECT_LT(reads_in_a_second(2), reads_in_a_second(1) / 2);
}

TEST(Engine, NoDiskAddsNoDelay) {
  Clock clock;
  Engine engine(clock, {.disk = "none", .lun_size = 100'000_GiB});
  bool done = false;
  Request request{.extent = sectors(0, 2048), .client = engine.identify("a")};
  request.on_done = [&done] { done = true; };
  engine.execute(request);
  clock.advance_by(0s);
  EXPECT_TRUE(done);
}

TEST(Engine, IoThatClaimsASignalNobodySentIsDemand) {
  Clock clock;
  Engine engine(clock, {});
  clock.advance_by(1s);
  Request request{Op::kRead, sectors(0, 8), engine.identify("liar"), Cause::kSignal};
  request.on_done = [] {};
  engine.execute(request);
  EXPECT_FALSE(engine.apps().detector().idle());
}

TEST(Engine, APushTurnsALaterReadIntoAHitAndLeavesTheDiskIdle) {
  Clock clock;
  Engine engine(clock, {.luns = 2});
  SimulatedShim client(clock, engine, "a", 2);
  clock.advance_by(1s);
  engine.actuator().push(client.id(), {engine.volume(2).start + Sectors{64}, Sectors{64}});
  clock.advance_by(30ms);
  Buffer data = filled(32_KiB, 0);
  client.cache().read(32_KiB, data, [](std::error_code /*error*/) {});
  clock.advance_by(EngineLink::kRoundTrip);
  EXPECT_EQ(client.cache().counters().read_hits, 1);
  EXPECT_EQ(engine.actuator().counters().pushed, 32_KiB);
  EXPECT_TRUE(engine.apps().detector().idle());
}

TEST(Engine, TheSameRunGivesTheSameBytes) {
  const auto run = [] {
    Clock clock;
    Engine engine(clock, {.tunables = {{"enable", "flush", ""}}});
    SimulatedShim client(clock, engine, "a");
    const DataPath path = DataPath::through(client.cache());
    SyntheticClient reader(clock, path, batches_of_pages(Op::kRead, 9, 1s), 1);
    SyntheticClient writer(clock, path, batches_of_pages(Op::kWrite, 99, 1s), 2);
    clock.advance_by(10s);
    return statistics(engine);
  };
  const Json first = run();
  EXPECT_GT(first["signals"]["pull"], 0);
  EXPECT_EQ(first.dump(), run().dump());
}

}  // namespace
}  // namespace prostore
