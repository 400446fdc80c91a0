#include <fmt/format.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "core/error.h"
#include "core/pages.h"
#include "initiator_shim/iscsi/disk.h"
#include "initiator_shim/iscsi/shim.h"
#include "target/control/control_client.h"
#include "target/supervisor/server.h"
#include "tests/bench/live.h"

namespace prostore {
namespace {

constexpr int kCalibrationReads = 200;
constexpr int kReads = 2000;
constexpr double kTolerance = 0.02;
constexpr Duration kIdleTime = 5s;

struct Sample {
  Duration seen;
  Duration modelled;
};

// Random reads, one at a time. The target's statistics give the time that it modelled for each.
class Reader {
 public:
  Reader(EventLoop& loop, const Server& server)
      : loop_(loop),
        disk_(loop, {server.urls()[0], "iqn.2026-12.local.prostore:timing"}),
        control_(server.control_path()) {}

  Json stats() { return control_.call("stats", Json::object()); }

  std::vector<Sample> read(int count) {
    std::vector<Sample> samples(count);
    std::ranges::generate(samples, [this] { return read_one(); });
    return samples;
  }

 private:
  Sample read_one() {
    const auto page = static_cast<PageNumber>(
        random_() % static_cast<std::uint64_t>(disk_.link().lun().size / kPageSize));
    std::optional<Instant> end;
    const Instant start = loop_.wall_time();
    disk_.link().read(extent_of(page).start, data_, Cause::kDemand, [&](std::error_code error) {
      if (error) {
        throw Failure("a read failed: " + error.message());
      }
      end = loop_.wall_time();
    });
    loop_.run_until([&end] { return end.has_value(); });

    const Json client = stats()["clients"][0];
    const Duration total = scaled(
        1us, client["read_latency_us"]["mean"].get<double>() * client["reads"].get<double>());
    return {*end - start, total - std::exchange(modelled_so_far_, total)};
  }

  EventLoop& loop_;
  IscsiDisk disk_;
  ControlClient control_;
  std::mt19937_64 random_;
  std::array<std::byte, kPageSize.count()> data_{};
  Duration modelled_so_far_{};
};

Duration cpu_time(pid_t process) {
  std::int64_t nanoseconds = 0;
  std::ifstream(fmt::format("/proc/{}/schedstat", process)) >> nanoseconds;
  return Duration{nanoseconds};
}

double idle_share(EventLoop& loop, const Server& server) {
  const Duration before = cpu_time(server.tgtd_id());
  Timer alarm(loop.clock(), [] {});
  loop.catch_up();
  alarm.start_after(kIdleTime);
  loop.run_until([&alarm] { return !alarm.running(); });
  return to_seconds(cpu_time(server.tgtd_id()) - before) / to_seconds(kIdleTime);
}

}  // namespace

void measure_timing() {
  EventLoop loop;
  TargetConfig config = on_any_port(std::string(kDefaultDisk));
  config.engine.tunables.push_back({"enable", "flush", ""});
  const Server server(loop, config);
  Reader reader(loop, server);

  std::vector<Duration> overheads;
  for (const Sample& sample : reader.read(kCalibrationReads)) {
    overheads.push_back(sample.seen - sample.modelled);
  }
  const Duration transport = median(overheads);
  const auto within = std::ranges::count_if(reader.read(kReads), [transport](const Sample& sample) {
    return std::chrono::abs(sample.seen - transport - sample.modelled) <=
           scaled(sample.modelled, kTolerance);
  });
  const Json lateness = reader.stats()["lateness_us"];
  fmt::print("\n{} random 4KiB reads of {}, one at a time\n", kReads, kDefaultDisk);
  fmt::print("  lateness at the target: median {:.1f} us, p99 {:.1f} us\n",
             lateness["p50"].get<double>(), lateness["p99"].get<double>());
  fmt::print("  at the client, less {:.0f} us of transport: {:.2f}% within {:.0f}% of the model\n",
             to_microseconds(transport), 100.0 * double(within) / kReads, kTolerance * 100);

  const IscsiShim shim(loop, server.urls()[0], "iqn.2026-12.local.prostore:idle", {});
  fmt::print("\nIdle, with flushing on and a shim polling: tgtd takes {:.2f}% of a core\n",
             100 * idle_share(loop, server));
}

}  // namespace prostore
