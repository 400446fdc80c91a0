#include "experiments/demo.h"

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "experiments/synthetic_client.h"
#include "initiator_shim/iscsi/shim.h"
#include "os/signals.h"
#include "target/control/control_client.h"
#include "target/supervisor/server.h"

namespace prostore {
namespace {

// The thesis's batches of 50 reads and 200 writes (3.1.5.1), with shorter pauses.
constexpr Workload kReader = batches_of_pages(Op::kRead, 50, 1s);
constexpr Workload kWriter = batches_of_pages(Op::kWrite, 200, 2s);

TargetConfig target_for(const DemoConfig& demo) {
  TargetConfig config;
  config.listen = "127.0.0.1:0";
  config.assign({{"disk", demo.disk, "--disk"}, {"luns", "2", ""}}, {});
  return config;
}

}  // namespace

void DemoConfig::declare(Settings& settings) {
  settings.declare("disk", disk, "A built-in drive, or a profile's FILE.xml");
  settings.declare("duration", duration, {2s, 24h}, "Length of the whole run");
}

DemoResult run_demo(const DemoConfig& config,
                    const std::function<void(const DemoProgress&)>& on_progress) {
  EventLoop loop;
  Clock& clock = loop.clock();
  const StopRequests stop(loop);
  const Server server(loop, target_for(config));
  ControlClient control(server.control_path());

  const CacheConfig cache{.expiry = config.expiry()};
  IscsiShim reader_shim(loop, server.urls()[0], "iqn.2026-12.local.prostore:reader", cache);
  IscsiShim writer_shim(loop, server.urls()[1], "iqn.2026-12.local.prostore:writer", cache);

  DemoResult result;
  DemoPhase* phase = &result.flush_off;
  Duration worst_read{};
  const auto on_read = [&](const Access& read) {
    phase->reads.add(read.latency());
    worst_read = std::max(worst_read, read.latency());
  };
  SyntheticClient reader(clock, DataPath::through(reader_shim.cache()), kReader, 1, {on_read});
  SyntheticClient writer(clock, DataPath::through(writer_shim.cache()), kWriter, 2);

  const Instant start = clock.now();
  const auto run_to = [&](Duration elapsed) {
    Timer alarm(clock, [] {});
    alarm.start_at(start + elapsed);
    loop.run_until([&] { return !alarm.running() || stop.count() > 0; });
    if (stop.count() > 0) {
      throw Failure("interrupted");
    }
  };
  const auto run_phase = [&](Duration from, Duration to) {
    for (Duration elapsed = from; elapsed < to;) {
      elapsed = std::min(elapsed + 1s, to);
      run_to(elapsed);
      on_progress({elapsed, phase == &result.flush_on, writer_shim.cache().unwritten(),
                   std::exchange(worst_read, {})});
    }
    return control.call("stats", rpc::Json::object())["signals"]["pull"].get<std::int64_t>();
  };

  result.flush_off.pulls = run_phase(0s, config.duration / 2);
  control.call("enable", {{"app", "flush"}});
  phase = &result.flush_on;
  result.flush_on.pulls = run_phase(config.duration / 2, config.duration) - result.flush_off.pulls;
  return result;
}

}  // namespace prostore
