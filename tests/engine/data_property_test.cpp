#include <bitset>
#include <cstring>
#include <list>

#include "core/random.h"
#include "emulator/array/array.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

constexpr int kPagesInUse = 1024;
constexpr int kHotPages = 200;
constexpr Bytes kLunSize = kPageSize * kPagesInUse;
using Pages = std::bitset<kPagesInUse>;

Pages pages_of(Extent extent) {
  Pages pages;
  for (PageNumber page = page_of(extent.start); page < page_after(extent); ++page) {
    pages.set(page);
  }
  return pages;
}

// Notes where misdirected writes land: those sectors are damaged beyond any promise.
struct WatchedStore final : ForwardingStore {
  WatchedStore(Store& sound, const FaultPlan& source) : ForwardingStore(sound), faults(source) {}

  IoStatus write(Lba start, std::span<const std::byte> data) override {
    const std::int64_t injected = faults.injected(FaultKind::kMisdirectedWrite);
    if (std::exchange(seen, injected) != injected) {
      victims |= pages_of({start, to_sectors(size_of(data))});
    }
    return inner().write(start, data);
  }

  const FaultPlan& faults;
  std::int64_t seen = 0;
  Pages victims;
};

// On half of the runs, an array of any layout.
EngineConfig on_some_disk(EngineConfig config, Random& random) {
  if (random.below(2) == 0) {
    config.disk = std::array{"cheetah-10k7", "nearline-8t", "none"}[random.below(3)];
  } else {
    config.disk = "cheetah-10k7";
    config.array = {static_cast<ArrayKind>(random.below(std::ssize(array_kind_names()))), 6};
  }
  return config;
}

std::unique_ptr<Store> memory_for(const Engine& engine) {
  if (engine.hardware().array() != nullptr) {
    return engine.hardware().array()->make_store(kLargestSize);
  }
  return std::make_unique<RamStore>(kLunSize);
}

// Clients with and without a cache share one LUN, with every app on and a third of the writes
// failing. They keep to what any shared disk asks of them: none uses a page that another has in
// flight or dirty, or reads from its cache a page that it used before another wrote it. Pushes and
// pulls keep to nothing.
class RandomDataRun {
 public:
  explicit RandomDataRun(int seed)
      : random_(seed),
        may_freeze_(below(4) == 0),
        engine_(
            clock_,
            on_some_disk(
                {.lun_size = kLunSize,
                 .tunables = {{"enable", "flush,track-push,read-after-write,free-block,coop-cache"},
                              {"read-after-write.mode", "strict"},
                              {"read-after-write.drive-cache", "512K"},
                              {"fault.seed", to_text(seed)},
                              {"fault.lost-write.rate", "0.1"},
                              {"fault.torn-write.rate", "0.2"},
                              {"fault.misdirected-write.rate", "0.01"},
                              {"fast.lease", "0"}}},
                random_)) {
    engine_.data().use_store(store_);
    for (Client*& client : present_) {
      client = &join();
    }
  }

  void step() {
    Client*& client = present_[below(std::ssize(present_))];
    const Extent extent = any_extent();
    const int choice = below(100);
    if (choice < 30) {
      read(*client, extent);
    } else if (choice < 38) {
      write(*client, extent);
    } else if (choice < 48) {
      read(plain_, extent);
    } else if (choice < 68) {
      write(plain_, extent);
    } else if (choice < 78) {
      engine_.actuator().push(client->shim->id(), {extent.start, extent.length * 8});
    } else if (choice < 82) {
      engine_.actuator().pull(client->shim->id(), extent);
    } else if (choice < 85) {
      sync(*client);
    } else if (choice < 86) {
      leave(*client);
      client = &join();
    } else {
      clock_.advance_by(choice == 99 ? 200ms : 100us * below(100));
    }
  }

  void finish() {
    for (Client* client : present_) {
      sync(*client);
    }
    clock_.advance_by(10min);
    RC_ASSERT(operations_.empty());
    for (PageNumber page = 0; page < kPagesInUse; ++page) {
      read(plain_, extent_of(page));
    }
    clock_.advance_by(1min);
    for (PageNumber page = 0; page < kPagesInUse && !may_freeze_; ++page) {
      Buffer stored(kPageSize.count());
      ram_->read(extent_of(page).start, stored);
      expect_model(extent_of(page), stored);
    }
  }

 private:
  struct Client {
    std::optional<SimulatedShim> shim;
    Pages used;
    Pages outdated;  // Used, and then written by another.
    Pages dirty;
  };
  struct Operation {
    Extent extent;
    Buffer data;
  };

  int below(std::int64_t limit) { return static_cast<int>(random_.below(limit)); }

  Extent any_extent() {
    const bool hot = below(3) > 0;
    const Extent extent{Lba{below((hot ? kHotPages : kPagesInUse) * kPageSectors.count())},
                        Sectors{1 + below(hot ? 24 : 1024)}};
    return (below(2) == 0 ? pages_around(extent) : extent).intersection(engine_.volume(1));
  }

  Client& join() {
    Client& client = clients_.emplace_back();
    client.shim.emplace(clock_, engine_, "client-" + std::to_string(clients_.size()), 1,
                        CacheConfig{.capacity = 128_KiB * (1 + below(16)),
                                    .expiry = 100ms * below(20),
                                    .keep = kSlotSize * below(8)});
    return client;
  }

  void await(const std::function<void(Done)>& start) {
    bool done = false;
    start([&done](std::error_code /*error*/) { done = true; });
    while (!done) {
      RC_ASSERT(clock_.step());
    }
  }

  void sync(Client& client) {
    while (!operations_.empty()) {
      RC_ASSERT(clock_.step());
    }
    await([&client](Done done) { client.shim->cache().sync(std::move(done)); });
    client.dirty.reset();
  }

  void leave(Client& client) {
    sync(client);
    if (may_freeze_) {
      client.shim->freeze();
      return;
    }
    await([&client](Done done) { client.shim->return_copies(std::move(done)); });
    engine_.actuator().disconnect(client.shim->id());
  }

  bool may_use(const Client& client, const Pages& pages) const {
    Pages barred = client.outdated;
    for (const Operation& operation : operations_) {
      barred |= pages_of(operation.extent);
    }
    for (const Client& other : clients_) {
      barred |= &other == &client ? Pages{} : other.dirty;
    }
    return (barred & pages).none();
  }

  void expect_model(Extent extent, std::span<const std::byte> data) const {
    for (PageNumber page = page_of(extent.start); page < page_after(extent); ++page) {
      const Extent part = extent_of(page).intersection(extent);
      const bool right = std::memcmp(slice(data, extent.start, part).data(),
                                     slice(model_, Lba{}, part).data(), part.bytes().count()) == 0;
      RC_ASSERT(right || store_.victims[page]);
    }
  }

  void read(Client& client, Extent extent) {
    if (!may_use(client, pages_of(extent))) {
      return;
    }
    const auto operation =
        operations_.insert(operations_.end(), {extent, Buffer(extent.bytes().count())});
    const Done done = [this, operation](std::error_code error) {
      RC_ASSERT(!error || may_freeze_);
      if (!error) {
        expect_model(operation->extent, operation->data);
      }
      operations_.erase(operation);
    };
    if (client.shim) {
      client.used |= pages_of(extent);
      client.shim->cache().read(extent.start.offset(), operation->data, done);
    } else {
      link_.read(extent.start, operation->data, Cause::kDemand, done);
    }
  }

  void write(Client& client, Extent extent) {
    const Pages pages = pages_of(extent);
    if (!may_use(client, pages)) {
      return;
    }
    for (Client& other : clients_) {
      other.outdated |= &other == &client ? Pages{} : other.used & pages;
    }
    store_.victims &= ~pages_of(pages_inside(extent));
    const auto operation =
        operations_.insert(operations_.end(), {extent, filled(extent.bytes(), 1 + below(255))});
    copy_bytes(operation->data, slice(model_, Lba{}, extent));
    const Done done = [this, operation](std::error_code error) {
      RC_ASSERT(!error);
      operations_.erase(operation);
    };
    if (client.shim) {
      client.used |= pages;
      client.dirty |= pages;
      client.shim->cache().write(extent.start.offset(), operation->data, done);
    } else {
      link_.write(extent.start, operation->data, Cause::kDemand, done);
    }
  }

  Random random_;
  bool may_freeze_;  // Then copies are lost, and a read of damaged sectors may fail.
  Clock clock_;
  Engine engine_;
  std::unique_ptr<Store> ram_ = memory_for(engine_);
  WatchedStore store_{*ram_, engine_.faults().plan()};
  EngineLink link_{engine_, "plain", 1};
  Client plain_;
  std::deque<Client> clients_;
  std::array<Client*, 3> present_{};
  std::list<Operation> operations_;
  Buffer model_ = filled(kLunSize, 0);
};

TEST(Engine, NeverReturnsWrongDataThroughPushesPullsAndFaults) {
  EXPECT_TRUE(rc::check([] {
    RandomDataRun scenario(pick(1'000'000'000));
    for (int step = 0; step < 600; ++step) {
      scenario.step();
    }
    scenario.finish();
  }));
}

}  // namespace
}  // namespace prostore
