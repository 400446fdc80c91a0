#include "lab/experiments/demo.h"

#include <nlohmann/json.hpp>

#include "lab/programs/live_testbed.h"
#include "lab/sim/clients/synthetic_client.h"

namespace prostore {
namespace {

// The thesis's batches of 50 reads and 200 writes (3.1.5.1), with shorter pauses.
constexpr Workload kReader = batches_of_pages(Op::kRead, 50, 1s);
constexpr Workload kWriter = batches_of_pages(Op::kWrite, 200, 2s);

EngineConfig engine_for(const DemoConfig& demo) {
  TargetConfig config;
  config.assign({{"disk", demo.disk, "--disk"}, {"luns", "2", ""}}, {});
  return config.engine;
}

}  // namespace

void DemoConfig::declare(Settings& settings) {
  settings.declare("disk", disk, "A built-in drive, or a profile's FILE.xml");
  settings.declare("duration", duration, {2s, 24h}, "Length of the whole run");
}

DemoResult run_demo(const DemoConfig& config,
                    const std::function<void(const DemoProgress&)>& on_progress) {
  LiveTestbed testbed(engine_for(config), LiveTestbed::Control::kUsualPath);
  Clock& clock = testbed.clock();
  const CacheConfig cache{.expiry = config.expiry()};
  Cache& reader_cache = testbed.shim("reader", 1, cache);
  Cache& writer_cache = testbed.shim("writer", 2, cache);

  DemoResult result;
  DemoPhase* phase = &result.flush_off;
  Duration worst_read{};
  const auto on_read = [&](const Access& read) {
    phase->reads.add(read.latency());
    worst_read = std::max(worst_read, read.latency());
  };
  SyntheticClient reader(clock, DataPath::through(reader_cache), kReader, 1, {on_read});
  SyntheticClient writer(clock, DataPath::through(writer_cache), kWriter, 2);

  const Instant start = clock.now();
  const auto run_phase = [&](Duration from, Duration to) {
    for (Duration elapsed = from; elapsed < to;) {
      elapsed = std::min(elapsed + 1s, to);
      testbed.run_to(start + elapsed);
      on_progress({elapsed, phase == &result.flush_on, writer_cache.unwritten(),
                   std::exchange(worst_read, {})});
    }
    return testbed.statistics()["signals"]["pull"].get<std::int64_t>();
  };

  result.flush_off.pulls = run_phase(0s, config.duration / 2);
  testbed.control().call("enable", {{"app", "flush"}});
  phase = &result.flush_on;
  result.flush_on.pulls = run_phase(config.duration / 2, config.duration) - result.flush_off.pulls;
  return result;
}

}  // namespace prostore
