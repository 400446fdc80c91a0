// The code that every request goes through. PROSTORE_BENCH_DISK names the simulator's drive.

#include <benchmark/benchmark.h>
#include <fmt/os.h>

#include <random>

#include "core/pages.h"
#include "emulator/hdd/mechanics.h"
#include "emulator/hdd/profile_xml.h"
#include "emulator/ram_store.h"
#include "engine/engine.h"
#include "lab/sim/simulation.h"
#include "os/temporary_directory.h"

namespace prostore {
namespace {

constexpr int kTraceRequests = 1'000'000;

Extent random_page(std::mt19937_64& random, Bytes size) {
  return extent_of(
      static_cast<PageNumber>(random() % static_cast<std::uint64_t>(size / kPageSize)));
}

void mechanics_sweep(benchmark::State& state) {
  const HddProfile profile = load_hdd_profile(kDefaultDisk);
  Mechanics mechanics(profile);
  std::mt19937_64 random;
  Instant now;
  for ([[maybe_unused]] auto iteration : state) {
    now = mechanics.sweep({.extent = random_page(random, profile.capacity), .start = now}).end;
  }
  state.SetItemsProcessed(state.iterations());
}
BENCHMARK(mechanics_sweep);

// Random reads through the monitors, scheduler and drive, at a queue depth.
void engine_request(benchmark::State& state) {
  Clock clock;
  Engine engine(clock, {});
  const ClientId client = engine.identify("client");
  std::mt19937_64 random;
  std::vector<Request> requests(state.range(0));
  std::vector<Request*> spare(requests.size());
  std::ranges::transform(requests, spare.begin(), [](Request& request) { return &request; });
  for ([[maybe_unused]] auto iteration : state) {
    while (spare.empty()) {
      clock.step();
    }
    Request* request = spare.back();
    spare.pop_back();
    *request = {.extent = random_page(random, engine.lun_size()),
                .client = client,
                .on_done = [&spare, request] { spare.push_back(request); }};
    engine.execute(*request);
  }
  state.SetItemsProcessed(state.iterations());
}
BENCHMARK(engine_request)->Arg(1)->Arg(32);

void ram_store_read(benchmark::State& state) {
  constexpr Bytes kWritten = 256_MiB;
  RamStore store;
  std::vector<std::byte> data(state.range(0));
  for (Bytes offset; offset < kWritten; offset += size_of(data)) {
    store.write(Lba::at(offset), data);
  }
  std::mt19937_64 random;
  for ([[maybe_unused]] auto iteration : state) {
    store.read(random_page(random, kWritten - size_of(data)).start, data);
  }
  state.SetBytesProcessed(state.iterations() * state.range(0));
}
BENCHMARK(ram_store_read)->Arg(4 << 10)->Arg(256 << 10);

// Random 4 KiB requests in DiskSim's format, two thirds of them reads, 20 ms apart.
void simulate_trace(benchmark::State& state) {
  const char* disk = std::getenv("PROSTORE_BENCH_DISK");
  Scenario scenario;
  scenario.engine.disk = disk == nullptr ? "cheetah-10k7" : disk;
  const Bytes capacity = load_hdd_profile(scenario.engine.disk).capacity;
  const TemporaryDirectory folder;
  scenario.trace.path = folder.path() / "random.trace";
  auto trace = fmt::output_file(scenario.trace.path);
  std::mt19937_64 random;
  for (int request = 0; request < kTraceRequests; ++request) {
    trace.print("{:.3f} 0 {} 8 {}\n", request * 20.0, random_page(random, capacity).start.number(),
                random() % 3 == 0 ? 0 : 1);
  }
  trace.close();
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(simulate(scenario));
  }
  state.SetItemsProcessed(state.iterations() * kTraceRequests);
  state.SetLabel(std::filesystem::path(scenario.engine.disk).stem());
}
BENCHMARK(simulate_trace)->Unit(benchmark::kMillisecond)->MinTime(2);

}  // namespace
}  // namespace prostore
