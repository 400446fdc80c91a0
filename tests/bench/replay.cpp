#include <fmt/format.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/histogram.h"
#include "core/random.h"
#include "lab/traces/formats/iolog_writer.h"
#include "os/temporary_directory.h"
#include "target/supervisor/server.h"
#include "tests/bench/live.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

constexpr int kReplayedReads = 20'000;
constexpr Duration kGap = 100us;
constexpr Bytes kImageSize = 64_MiB;
constexpr int kReplays = 5;
constexpr int kReadsAtEachEnd = 1000;

// In microseconds, apart from the span.
struct Figures {
  double span_s;
  double median;
  double p99;
  double first_median;
  double last_median;
};

void write_trace(const fs::path& file, const fs::path& target) {
  std::ofstream log(file);
  IologWriter writer(log, target);
  Random random(1);
  for (int read = 0; read < kReplayedReads; ++read) {
    writer.write({.offset = kPageSize * random.below(kImageSize / kPageSize),
                  .size = kPageSize,
                  .time = read * kGap});
  }
  writer.finish();
}

// A request's error is its distance from its time, counted from the first request.
Figures observe(Words words, const fs::path& folder) {
  const fs::path log = folder / "submits";
  fs::remove(log);
  output_of(std::move(words), {"LD_PRELOAD=" + (own_folder() / "submit_log.so").string(),
                               "PROSTORE_SUBMIT_LOG=" + log.string()});
  std::vector<Duration> times;
  std::ifstream file(log);
  for (std::int64_t time = 0; file >> time;) {
    times.emplace_back(time);
  }
  if (times.size() != kReplayedReads) {
    throw Failure(fmt::format("{} of {} reads were issued", times.size(), kReplayedReads));
  }
  const auto percentile = [&times](int first, int count, double percent) {
    Histogram errors;
    for (int read = first; read < first + count; ++read) {
      errors.add(std::chrono::abs(times[read] - times[0] - read * kGap));
    }
    return to_microseconds(errors.percentile(percent));
  };
  return {to_seconds(times.back() - times.front()), percentile(0, kReplayedReads, 50),
          percentile(0, kReplayedReads, 99), percentile(0, kReadsAtEachEnd, 50),
          percentile(kReplayedReads - kReadsAtEachEnd, kReadsAtEachEnd, 50)};
}

Figures as_reported(const Words& words) {
  const auto report = nlohmann::json::parse(output_of(words));
  const auto& lateness = report["lateness_us"];
  return {report["wall_s"], lateness["p50"], lateness["p99"], lateness["first_p50"],
          lateness["last_p50"]};
}

double median_of(const std::vector<Figures>& rounds, double Figures::*figure) {
  std::vector<double> values(rounds.size());
  std::ranges::transform(rounds, values.begin(), figure);
  return median(values);
}

void print_row(const char* name, const std::vector<Figures>& rounds) {
  fmt::print("  {:28}{:9.4f}", name, median_of(rounds, &Figures::span_s));
  for (const auto figure :
       {&Figures::median, &Figures::p99, &Figures::first_median, &Figures::last_median}) {
    fmt::print("{:12.1f}", median_of(rounds, figure));
  }
  fmt::print("\n");
}

}  // namespace

void compare_replay() {
  const TemporaryDirectory folder;
  const std::string trace = folder.path() / "trace";
  const std::string image = folder.path() / "image";
  std::ofstream(image) << std::string(kImageSize.count(), 'x');
  output_of({"sync", image});
  write_trace(trace, image);
  EventLoop loop;
  const Server server(loop, on_any_port("none", kImageSize));

  const std::string prostore = own_folder() / "prostore";
  std::vector<Figures> ours;
  std::vector<Figures> fios;
  std::vector<Figures> over_iscsi;
  for (int round = 0; round < kReplays; ++round) {
    ours.push_back(observe({prostore, "replay", trace, image}, folder.path()));
    fios.push_back(observe({"fio", "--name=replay", "--thread", "--ioengine=libaio", "--direct=1",
                            "--iodepth=1024", "--read_iolog=" + trace},
                           folder.path()));
    over_iscsi.push_back(as_reported({prostore, "replay", trace, server.urls()[0], "--json"}));
  }
  fmt::print("Replay of {} reads {} apart; medians of {} rounds, errors in us\n", kReplayedReads,
             to_text(kGap), kReplays);
  fmt::print("  {:28}{:>9}{:>12}{:>12}{:>12}{:>12}\n", "", "span (s)", "median", "p99",
             "first 1000", "last 1000");
  print_row("prostore, to a file", ours);
  print_row("fio read_iolog, to a file", fios);
  print_row("prostore, over iSCSI", over_iscsi);
  fmt::print("  fio's median error is {:.0f} times prostore's\n",
             median_of(fios, &Figures::median) / median_of(ours, &Figures::median));
}

}  // namespace prostore
