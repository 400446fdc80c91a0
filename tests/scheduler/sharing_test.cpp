#include "core/random.h"
#include "tests/support/shared_disk.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

TEST(SchedulerHost, AnswersEveryRequestOnceWhateverChangesMeanwhile) {
  const std::vector<Assignment> changes = {{"scheduler", "fifo"},
                                           {"scheduler", "argon"},
                                           {"scheduler", "argon"},
                                           {"scheduler", "qbox"},
                                           {"argon.quanta", "off"},
                                           {"qbox.basis", "throughput"},
                                           {"qbox.basis", "time"},
                                           {"argon.quanta", "on"},
                                           {"argon.cache", "0"},
                                           {"argon.cache", "100K"},
                                           {"argon.cache", "8M"},
                                           {"argon.partition", "none"},
                                           {"argon.partition", "workload"},
                                           {"argon.quantum", "1ms"},
                                           {"argon.quantum", "0"},
                                           {"argon.idle-quanta", "0"},
                                           {"argon.idle-quanta", "3"},
                                           {"shares", "100,0"},
                                           {"shares", "equal"},
                                           {"drive.queue.depth", "1"},
                                           {"drive.queue.depth", "32"},
                                           {"drive.write-cache.enabled", "on"},
                                           {"read-after-write.enabled", "on"},
                                           {"read-after-write.mode", "strict"}};
  EXPECT_TRUE(rc::check([&] {
    Random random(pick(1'000'000'000));
    SharedDisk disk({}, 2, 1 + static_cast<int>(random.below(2)));
    std::deque<Request> requests;
    std::array<Lba, 3> next{};
    std::size_t answered = 0;
    for (int step = 0; step < 1500; ++step) {
      const std::int64_t choice = random.below(100);
      const std::int64_t client = random.below(3);
      if (choice < 3) {
        disk.engine.set(changes[random.below(std::ssize(changes))]);
      } else if (choice < 30) {
        disk.clock.advance_by(choice == 3 ? 200ms : 100us * random.below(100));
      } else {
        const Op op = choice < 33 ? Op::kFlush : choice < 50 ? Op::kWrite : Op::kRead;
        if (random.below(10) == 0) {
          next[client] =
              disk.engine.volume(1 + int(random.below(2))).start + Sectors{random.below(20'000)};
        }
        const Extent extent{next[client], Sectors{op == Op::kFlush ? 0 : 1 + random.below(300)}};
        next[client] = extent.end();
        Request& request =
            requests.emplace_back(Request{op, extent, disk.engine.identify(std::to_string(client)),
                                          Cause::kDemand, random.below(20) == 0});
        request.on_done = [&answered] { ++answered; };
        disk.engine.execute(request);
      }
    }
    disk.clock.advance_by(5min);
    RC_ASSERT(answered == requests.size());
    RC_ASSERT(disk.engine.scheduler().cache().unwritten() == Bytes{});
    RC_ASSERT(!disk.clock.next_deadline());
  }));
}

TEST(SchedulerHost, OneDeepQueueAmongManyClientsDoesNotMakeARoundEndless) {
  for (const char* scheduler : {"argon", "qbox"}) {
    SharedDisk disk({{"scheduler", scheduler}}, 1);
    disk.add({.depth = 32}, 1);
    const auto& one = disk.add({}, 1);
    for (int client = 0; client < 62; ++client) {
      disk.add({}, 1);
    }
    disk.clock.advance_by(2min);
    EXPECT_LT(one.latency.max(), 13s) << scheduler;
  }
}

// A client with dirty pages and a slow trickle of reads, beside one that keeps the disk busy.
struct SpareTime : testing::Test {
  SpareTime() {
    for (int page = 0; page < 500; ++page) {
      shim.cache().write(1_MiB * page, data, [](std::error_code /*error*/) {});
    }
  }

  SharedDisk disk{{{"scheduler", "argon"}, {"enable", "flush,read-after-write"}}, 2};
  SharedDisk::Client& busy = disk.add({}, 1);
  SimulatedShim shim{disk.clock, disk.engine, "shim", 2};
  Buffer data = filled(kPageSize, 1);
};

TEST_F(SpareTime, InAQuantumGoesToItsOwnersPullsAndVerificationAndCostsOthersNothing) {
  SyntheticClient trickle(disk.clock, DataPath::through(shim.cache()), {.think = 100ms}, 1);
  disk.clock.advance_by(29s);
  EXPECT_EQ(disk.engine.apps().detector().idle_periods(), 0);
  EXPECT_EQ(shim.cache().unwritten(), Bytes{});
  EXPECT_THAT(disk.engine.apps().all()[2].app->counters(),
              testing::Contains(testing::Pair("verified", 500)));
  EXPECT_GT(disk.stream_of(busy).disk_time, 14'300ms);
}

TEST_F(SpareTime, InOneClientsQuantumIsNotForAnothers) {
  disk.add({.think = 100ms}, 2);
  disk.clock.advance_by(20s);
  EXPECT_EQ(disk.engine.actuator().counters().pulls, 0);
}

TEST(SchedulerHost, FlushTrackPushAndReadAfterWriteWorkTogetherUnderEveryScheduler) {
  for (const std::string& scheduler : scheduler_names()) {
    SharedDisk disk({{"scheduler", scheduler},
                     {"enable", "flush,track-push,read-after-write"},
                     {"fault.lost-write.count", "1"}});
    SimulatedShim shim(disk.clock, disk.engine, "shim");
    SyntheticClient client(disk.clock, DataPath::through(shim.cache()),
                           {.read_fraction = 0.9, .region_size = 10_MiB, .requests = 1000}, 1);
    disk.clock.advance_by(20s);
    EXPECT_EQ(shim.cache().unwritten(), Bytes{}) << scheduler;
    EXPECT_GT(shim.cache().counters().read_hits, 700) << scheduler;
    EXPECT_THAT(disk.engine.apps().all()[2].app->counters(),
                testing::IsSupersetOf({testing::Pair("repaired", 1), testing::Pair("pending", 0)}))
        << scheduler;
  }
}

// The highest that a counter of the app gets. A shim writes and reads a small region, another
// client reads that too, and then the disk is left idle.
std::int64_t peak_of(const std::string& counter, const std::string& app,
                     const std::string& scheduler) {
  SharedDisk disk({{"scheduler", scheduler}, {"enable", app}, {"argon.cache", "0"}});
  SimulatedShim shim(disk.clock, disk.engine, "shim");
  const SyntheticClient client(disk.clock, DataPath::through(shim.cache()),
                               {.read_fraction = 0.9, .region_size = 10_MiB, .requests = 1000}, 1);
  disk.add({.region_size = 100_MiB, .start = 5s, .requests = 500}, 1);
  const auto& apps = disk.engine.apps().all();
  const auto running = std::ranges::find(apps, app, &AppHost::Entry::name);
  std::int64_t peak = 0;
  for (int second = 0; second < 180; ++second) {
    disk.clock.advance_by(1s);
    for (const auto& [name, value] : running->app->counters()) {
      peak = name == counter ? std::max(peak, value) : peak;
    }
  }
  return peak;
}

TEST(SchedulerHost, EachOtherAppWorksUnderEveryScheduler) {
  for (const std::string& scheduler : scheduler_names()) {
    for (const auto& [app, counter] : {std::pair{"pricing", "disk_ppm"},
                                       {"free-block", "aimed_pulls"},
                                       {"coop-cache", "borrowed"},
                                       {"spin-down", "sleeps"}}) {
      EXPECT_GT(peak_of(counter, app, scheduler), 0) << app << " under " << scheduler;
    }
  }
}

TEST(Stripe, ScansAndRandomReadsGoFasterWithEachDisk) {
  for (const Workload& workload :
       {Workload{.pattern = Pattern::kSequential, .request_size = 1_MiB, .depth = 4},
        Workload{.depth = 256}}) {
    std::vector<double> bytes;
    for (const int disks : {1, 2, 3, 4}) {
      SharedDisk disk({}, 1, disks);
      const auto& client = disk.add(workload);
      disk.clock.advance_by(10s);
      bytes.push_back(double(client.bytes.count()));
    }
    for (int disks = 2; disks <= 4; ++disks) {
      EXPECT_NEAR(bytes[disks - 1] / bytes[0], disks, 0.1 * disks);
    }
  }
}

}  // namespace
}  // namespace prostore
