#include "lab/experiments/demo.h"

#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"

namespace prostore::cli {
namespace {

constexpr Duration kBarStep = 20ms;
constexpr std::int64_t kLongestBar = 32;

struct DemoOptions {
  DemoConfig config;
  Settings settings;
  bool json = false;
};

void show_progress(const DemoProgress& progress) {
  const std::string reads =
      progress.worst_read == Duration{}
          ? ""
          : fmt::format(
                "worst read {:4.0f} ms {}", to_milliseconds(progress.worst_read),
                std::string(std::min(progress.worst_read / kBarStep + 1, kLongestBar), '#'));
  fmt::print(stderr, "{:4.0f} s  flush {:3}  dirty {:5} KiB  {}\n", to_seconds(progress.elapsed),
             to_text(progress.flushing), progress.dirty / 1_KiB, reads);
}

Json describe(const DemoPhase& phase) {
  return {{"reads", phase.reads.count()},
          {"median_ms", to_milliseconds(phase.reads.percentile(50))},
          {"p99_ms", to_milliseconds(phase.reads.percentile(99))},
          {"worst_ms", to_milliseconds(phase.reads.max())},
          {"pulls", phase.pulls}};
}

std::vector<std::string> row(const std::string& name, const DemoPhase& phase) {
  const auto ms = [](Duration time) { return fmt::format("{:.1f} ms", to_milliseconds(time)); };
  return {name,
          fmt::to_string(phase.reads.count()),
          ms(phase.reads.percentile(50)),
          ms(phase.reads.percentile(99)),
          ms(phase.reads.max()),
          fmt::to_string(phase.pulls)};
}

void demo(const DemoOptions& options) {
  fmt::print(stderr,
             "A reader and a writer share one {} over iSCSI. The writer's cache writes back after "
             "{}.\nHalfway through, the disk starts to pull that data while it is idle.\n\n",
             options.config.disk, to_text(options.config.expiry()));
  const DemoResult result = run_demo(options.config, show_progress);
  const double gain = to_seconds(result.flush_off.reads.max()) /
                      to_seconds(std::max<Duration>(result.flush_on.reads.max(), 1ns));
  if (options.json) {
    print_json({{"flush_off", describe(result.flush_off)},
                {"flush_on", describe(result.flush_on)},
                {"worst_read_ratio", gain}});
    return;
  }
  print_line("\n" + format_table({{"Read latency", "reads", "median", "p99", "worst", "pulls"},
                                  row("before (flush off)", result.flush_off),
                                  row("after (flush on)", result.flush_on)}));
  print_line(gain >= 1 ? fmt::format("\nThe worst read latency fell {:.1f}x.", gain)
                       : "\nThe worst read latency did not fall.");
}

}  // namespace

void add_demo(const Arguments& root) {
  const auto options = std::make_shared<DemoOptions>();
  const Arguments command =
      root.subcommand("demo", "Show opportunistic flushing with two real iSCSI clients",
                      [options] { demo(*options); });
  options->config.declare(options->settings);
  command.settings(options->settings);
  command.flag("--json", options->json, "Print JSON");
}

}  // namespace prostore::cli
