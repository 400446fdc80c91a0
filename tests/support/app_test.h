#pragma once

#include "emulator/ram_store.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/helpers.h"

namespace prostore {

// An engine with real bytes, and calls that run the clock until their I/O is done.
struct AppTest : testing::Test {
  explicit AppTest(const std::string& disk = "cheetah-10k7")
      : engine(clock, {.disk = disk, .luns = 2}) {
    engine.data().use_store(store);
  }

  void set(const std::string& key, const std::string& value) { engine.set({key, value, ""}); }

  std::int64_t count(const std::string& app, const std::string& name) const {
    const auto& apps = engine.apps().all();
    const auto counters = std::ranges::find(apps, app, &AppHost::Entry::name)->app->counters();
    return std::map(counters.begin(), counters.end()).at(name);
  }

  std::error_code await(const std::function<void(Done)>& start) {
    std::optional<std::error_code> result;
    start([&result](std::error_code error) { result = error; });
    while (!result && clock.step()) {
    }
    return result.value();
  }

  void write(BlockLink& link, Bytes offset, Bytes size, int value) {
    const Buffer data = filled(size, value);
    EXPECT_FALSE(await(
        [&](Done done) { link.write(Lba::at(offset), data, Cause::kDemand, std::move(done)); }));
  }
  // Both give nothing if the read fails.
  Buffer read(BlockLink& link, Bytes offset, Bytes size = kPageSize) {
    Buffer data(size.count());
    return await([&](Done done) {
      link.read(Lba::at(offset), data, Cause::kDemand, std::move(done));
    })
               ? Buffer{}
               : data;
  }
  Buffer read(Cache& cache, Bytes offset, Bytes size = kPageSize) {
    Buffer data(size.count());
    return await([&](Done done) { cache.read(offset, data, std::move(done)); }) ? Buffer{} : data;
  }
  Buffer on_media(Bytes offset, Bytes size = kPageSize) {
    Buffer data(size.count());
    store.read(Lba::at(offset), data);
    return data;
  }

  Clock clock;
  RamStore store{1_GiB};
  Engine engine;
  EngineLink plain{engine, "plain", 1};  // A client without a shim.
};

}  // namespace prostore
