#include <nlohmann/json.hpp>

#include "apps/registry.h"
#include "emulator/array/array.h"
#include "engine/statistics.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/store_property.h"
#include "tests/support/verifier.h"

namespace prostore {
namespace {

// A disk, its settings, its clients' work and its faults, all drawn from one seed.
class RandomSimulation {
 public:
  explicit RandomSimulation(int seed)
      : random_(seed),
        harmful_(below(2) == 0),
        engine_(clock_, any_config()),
        store_(engine_.hardware().array() != nullptr
                   ? std::unique_ptr<Store>(engine_.hardware().array()->make_store(kLargestSize))
                   : std::make_unique<RamStore>(kLargestSize)) {
    engine_.data().use_store(*store_);
    engine_.watchers().tap = [this](const Request& request, Watchers::Moment moment) {
      unanswered_ += moment == Watchers::Moment::kArrival ? 1 : -1;
      RC_ASSERT(request.arrival <= clock_.now());
    };
    for (int change = 0; change < 20; ++change) {
      change_a_setting();
    }
    for (int place = 1 + below(5); place > 0; --place) {
      join(place);
    }
  }

  // Gives the statistics.
  Json run() {
    for (int step = 0; step < 400; ++step) {
      if (const int choice = below(100); choice < 70) {
        Client& client = clients_[below(std::ssize(clients_))];
        client.work.step(client.path);
      } else if (choice < 73) {
        change_a_setting();
      } else if (choice < 76) {
        inject_a_fault();
      } else {
        clock_.advance_by(choice == 99 ? 3s : 200us * below(100));
      }
    }
    settle();
    clock_.advance_by(2min);  // A write-back that a power loss has interrupted would fail a sync.
    for (Client& client : clients_) {
      client.work.syncs = 0;
      client.work.sync(client.path);
    }
    settle();
    check();
    return statistics(engine_);
  }

 private:
  struct Client {
    Client(int number, VerifyingClient client) : lun(number), work(std::move(client)) {}

    int lun;
    VerifyingClient work;
    std::optional<SimulatedShim> shim;
    std::optional<EngineLink> link;
    VerifyingClient::Path path;
  };

  int below(std::int64_t limit) { return static_cast<int>(random_.below(limit)); }
  std::string one_of(std::initializer_list<const char*> values) {
    return values.begin()[below(std::ssize(values))];
  }

  EngineConfig any_config() {
    EngineConfig config{.luns = 1 + below(3), .lun_size = 8_MiB, .tunables = {{"fast.lease", "0"}}};
    if (below(2) == 0) {
      config.disk = one_of({"nearline-8t", "cheetah-10k7", "barracuda-250g", "atlas-10k3", "none"});
    } else {
      config.disk = "cheetah-10k7";
      config.array = {static_cast<ArrayKind>(below(std::ssize(array_kind_names()))), 6};
    }
    has_drive_ = config.disk != "none";
    return config;
  }

  // A shim's cache evicts nothing here, so it can make up for any loss of power.
  void join(int place) {
    const int lun = 1 + below(engine_.luns());
    Client& client = clients_.emplace_back(lun, VerifyingClient(place, below(1'000'000)));
    const std::string name = "client-" + std::to_string(place);
    if (below(2) == 0) {
      client.path = VerifyingClient::through(client.link.emplace(engine_, name, client.lun));
      return;
    }
    client.shim.emplace(clock_, engine_, name, client.lun,
                        CacheConfig{.capacity = harmful_ ? 32_MiB : 128_KiB * (1 + below(16)),
                                    .expiry = 100ms * below(30),
                                    .read_ahead = 64_KiB * below(2),
                                    .keep = kSlotSize * below(8)});
    client.path = VerifyingClient::through(client.shim->cache());
  }

  void change_a_setting() {
    const std::string app(app_types()[random_.below(std::ssize(app_types()))].name);
    const std::vector<Assignment> changes = {
        {app + ".enabled", "on"},
        {app + ".enabled", "on"},
        {app + ".enabled", "off"},
        {"scheduler", scheduler_names()[random_.below(std::ssize(scheduler_names()))]},
        {"drive.write-cache.enabled", one_of({"on", "on", "off"})},
        {"drive.queue.policy", one_of({"fcfs", "sptf", "sstf", "c-look"})},
        {"drive.queue.depth", one_of({"1", "4", "32"})},
        {"drive.power.standby-after", one_of({"0s", "0s", "2s"})},
        {"argon.cache", one_of({"0", "1M", "64M"})},
        {"qbox.basis", one_of({"time", "throughput"})},
        {"read-after-write.mode", one_of({"best-effort", "strict"})},
        {"read-after-write.drive-cache", one_of({"512K", "8M"})},
        {"idle.wait", one_of({"1ms", "50ms"})}};
    set(changes[below(std::ssize(changes))]);
  }

  void inject_a_fault() {
    const int choice = below(harmful_ ? 6 : 3);
    const std::array kinds = {"stall",        "remap",      "member-failure",
                              "medium-error", "power-loss", "power-loss"};
    set({std::string("fault.") + kinds[choice] + ".count", "1"});
    for (Client& client : clients_) {
      if (choice >= 4) {
        client.shim ? client.shim->cache().on_cache_lost() : client.work.on_crash();
      }
    }
  }

  // Any other refusal fails the test, since the run would not cover what was asked for.
  void set(const Assignment& assignment) {
    const std::string expected = expected_refusal(assignment.key);
    const std::string refusal = error_from([&] { engine_.set(assignment); });
    if (expected.empty()) {
      RC_ASSERT(refusal == "");
    } else {
      RC_ASSERT(refusal.find(expected) != std::string::npos);
    }
  }

  // Empty if the disk must take the setting.
  std::string expected_refusal(const std::string& key) {
    if (key.starts_with("drive.") && key != "drive.write-cache.enabled" && !has_drive_) {
      return "unknown setting";
    }
    if (key != "fault.member-failure.count") {
      return "";
    }
    Array* array = engine_.hardware().array();
    if (array == nullptr || !array->layout().survives({0})) {
      return "no redundancy";
    }
    for (int member = 0; member < array->config().disks; ++member) {
      std::set<int> lost = array->rebuilds().lost();
      if (lost.insert(member).second && array->layout().survives(lost)) {
        return "";
      }
    }
    return "would lose data";
  }

  void settle() {
    const Instant patience = clock_.now() + 1h;
    while (std::ranges::any_of(
        clients_, [](const Client& client) { return client.work.outstanding() > 0; })) {
      RC_ASSERT(clock_.step());
      RC_ASSERT(clock_.now() < patience);
    }
  }

  void check() {
    engine_.set({"fault.power-loss.count", "1"});
    for (Client& client : clients_) {
      Buffer stored((kPageSize * VerifyingClient::kPages).count());
      store_->read(engine_.volume(client.lun).start + to_sectors(client.work.start()), stored);
      client.work.check(0, stored);
      RC_ASSERT(client.work.wrong == std::vector<std::string>());
      RC_ASSERT(client.work.syncs > 0);
      RC_ASSERT(harmful_ || client.work.failed == 0);
    }
    RC_ASSERT(engine_.faults().lost_to_power() == Bytes{});
    clock_.advance_by(2min);
    RC_ASSERT(unanswered_ == 0);
    RC_ASSERT(engine_.workload().outstanding() == 0);
    const int drives =
        engine_.hardware().array() == nullptr ? 1 : engine_.hardware().array()->config().disks;
    RC_ASSERT(engine_.device().counters().busy() <= engine_.uptime() * drives);
  }

  Random random_;
  bool harmful_;  // Whether it has the faults that make requests fail.
  bool has_drive_ = false;
  Clock clock_;
  Engine engine_;
  std::unique_ptr<Store> store_;
  std::deque<Client> clients_;
  std::int64_t unanswered_ = 0;
};

TEST(RandomSimulation, AnswersEveryRequestKeepsFlushedDataAndRepeatsItself) {
  EXPECT_TRUE(rc::check([] {
    const int seed = pick(1'000'000'000);
    const Json first = RandomSimulation(seed).run();
    RC_ASSERT(seed % 4 != 0 || first == RandomSimulation(seed).run());
  }));
}

}  // namespace
}  // namespace prostore
