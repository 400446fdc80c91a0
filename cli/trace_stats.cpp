#include "lab/traces/trace_stats.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/output.h"
#include "cli/trace.h"
#include "lab/traces/byte_source.h"
#include "lab/traces/open_loop.h"
#include "lab/traces/open_trace.h"

namespace prostore::cli {
namespace {

using Totals = TraceStats::Totals;

struct TraceStatsOptions {
  std::string file;
  TraceOptions trace{.with_flushes_and_trims = true};
  Settings settings;
  bool json = false;
};

double ratio(std::int64_t part, std::int64_t whole) {
  return whole == 0 ? 0 : double(part) / double(whole);
}

double mean_size(const Totals& totals) {
  return ratio((totals.bytes_read + totals.bytes_written).count(), totals.requests());
}

Json describe(const Totals& totals) {
  return {{"requests", totals.requests()},
          {"reads", totals.reads},
          {"writes", totals.writes},
          {"bytes_read", totals.bytes_read.count()},
          {"bytes_written", totals.bytes_written.count()},
          {"flushes", totals.flushes},
          {"trims", totals.trims},
          {"bytes_trimmed", totals.bytes_trimmed.count()},
          {"sequential", ratio(totals.sequential, totals.requests())},
          {"span_bytes", totals.span.count()}};
}

Json describe(const Histogram& times) {
  return {{"count", times.count()},
          {"mean_ms", to_milliseconds(times.mean())},
          {"p50_ms", to_milliseconds(times.percentile(50))},
          {"p99_ms", to_milliseconds(times.percentile(99))},
          {"max_ms", to_milliseconds(times.max())}};
}

void describe(const Activity& activity, Json& json) {
  json["idle"] = describe(activity.idle());
  json["idle"]["total_s"] = to_seconds(activity.idle_total());
  for (const Activity::LongIdle& kind : activity.long_idle()) {
    json["idle"]["at_least"].push_back({{"ms", to_milliseconds(kind.at_least)},
                                        {"count", kind.count},
                                        {"total_s", to_seconds(kind.total)}});
  }
  json["latency"] = json["outstanding"] = nullptr;
  if (activity.latency().count() > 0) {
    json["latency"] = describe(activity.latency());
    json["outstanding"] = {{"mean", activity.mean_outstanding()},
                           {"max", activity.most_outstanding()}};
  }
}

Json describe(std::string_view format, const TraceStats& stats) {
  Json json{{"format", format}};
  json.update(describe(stats.totals()));
  json["duration_s"] = to_seconds(stats.duration());
  json["sizes"] = {{"min", stats.smallest().count()},
                   {"mean", mean_size(stats.totals())},
                   {"max", stats.largest().count()},
                   {"up_to", Json::array()}};
  for (const auto& [size, requests] : stats.sizes()) {
    json["sizes"]["up_to"].push_back({{"bytes", size.count()}, {"requests", requests}});
  }
  const WorkingSet::Size set = stats.working_set().size();
  json["working_set"] = {{"bytes", set.touched.count()},
                         {"bytes_read", set.read.count()},
                         {"bytes_written", set.written.count()},
                         {"exact", set.exact}};
  describe(stats.activity(), json);
  for (const auto& [number, device] : stats.devices()) {
    json["devices"].emplace_back(Json{{"device", number}}).update(describe(device.totals));
  }
  return json;
}

std::string megabytes(Bytes size) { return fmt::format("{:.2f}", double(size.count()) / 1e6); }

std::string percent(std::int64_t part, std::int64_t whole) {
  return fmt::format("{:.1f}%", 100 * ratio(part, whole));
}

std::string spread(const Histogram& times) {
  return fmt::format("median {:.3f} ms, p99 {:.3f} ms, longest {:.3f} ms",
                     to_milliseconds(times.percentile(50)), to_milliseconds(times.percentile(99)),
                     to_milliseconds(times.max()));
}

Table summary(std::string_view format, const TraceStats& stats) {
  const Totals& all = stats.totals();
  const Activity& activity = stats.activity();
  const WorkingSet::Size set = stats.working_set().size();
  const bool measured = activity.latency().count() > 0;
  return {{"format", std::string(format)},
          {"requests", fmt::format("{} in {:.6f} s", all.requests(), to_seconds(stats.duration()))},
          {"reads", fmt::format("{}, of {} MB", all.reads, megabytes(all.bytes_read))},
          {"writes", fmt::format("{}, of {} MB", all.writes, megabytes(all.bytes_written))},
          {"besides", fmt::format("{} flushes and {} trims", all.flushes, all.trims)},
          {"sizes", fmt::format("{} to {} bytes, mean {:.0f}", stats.smallest().count(),
                                stats.largest().count(), mean_size(all))},
          {"sequential", percent(all.sequential, all.requests())},
          {"working set", fmt::format("{} MB{}: {} read, {} written", megabytes(set.touched),
                                      set.exact ? "" : ", estimated", megabytes(set.read),
                                      megabytes(set.written))},
          {"latency", measured ? fmt::format("{} measured: {}", activity.latency().count(),
                                             spread(activity.latency()))
                               : "not in the trace, so idle periods are the gaps between arrivals"},
          {"outstanding",
           measured ? fmt::format("mean {:.2f} at an arrival, most {}", activity.mean_outstanding(),
                                  activity.most_outstanding())
                    : "not known"},
          {"idle", fmt::format("{:.3f} s in {} periods: {}", to_seconds(activity.idle_total()),
                               activity.idle().count(), spread(activity.idle()))}};
}

void print_report(std::string_view format, const TraceStats& stats) {
  Table sizes{{"size up to", "requests", "share"}};
  for (const auto& [size, requests] : stats.sizes()) {
    sizes.push_back(
        {to_text(size), fmt::to_string(requests), percent(requests, stats.totals().requests())});
  }
  Table idle{{"idle at least", "periods", "seconds"}};
  for (const Activity::LongIdle& kind : stats.activity().long_idle()) {
    idle.push_back({to_text(kind.at_least), fmt::to_string(kind.count),
                    fmt::format("{:.3f}", to_seconds(kind.total))});
  }
  Table devices{{"device", "reads", "writes", "MB read", "MB written", "sequential", "span MB"}};
  for (const auto& [number, device] : stats.devices()) {
    const Totals& own = device.totals;
    devices.push_back({to_text(number), fmt::to_string(own.reads), fmt::to_string(own.writes),
                       megabytes(own.bytes_read), megabytes(own.bytes_written),
                       percent(own.sequential, own.requests()), megabytes(own.span)});
  }
  print_line(fmt::format("{}\n\n{}\n\n{}\n\n{}", format_table(summary(format, stats)),
                         format_table(sizes), format_table(idle), format_table(devices)));
}

void show_stats(const TraceStatsOptions& options) {
  const OpenedTrace trace = open_trace(options.file, options.trace);
  const std::string name = display_name(options.file);
  TraceStats stats;
  OpenLoop loop;
  while (std::optional<TraceRecord> record = trace.reader->next()) {
    with_error_context(name, [&] {
      loop.stamp(*record);
      stats.add(*record);
    });
  }
  for (const std::string& note : trace.reader->notes()) {
    spdlog::warn("{}", note);
  }
  if (options.json) {
    print_json(describe(trace.format, stats));
  } else {
    print_report(trace.format, stats);
  }
}

}  // namespace

void add_trace_stats(const Arguments& trace) {
  const auto options = std::make_shared<TraceStatsOptions>();
  const Arguments command = trace.subcommand("stats", "Show what a trace asks of its devices",
                                             [options] { show_stats(*options); });
  command.required("FILE", options->file, "A trace, or - for standard input");
  options->trace.declare(options->settings);
  command.settings(options->settings);
  command.flag("--json", options->json, "Print JSON");
}

}  // namespace prostore::cli
