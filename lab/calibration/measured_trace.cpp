#include "lab/calibration/measured_trace.h"

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kMostRequests = 10'000'000;
constexpr Duration kLongestTrace = kYear;

}  // namespace

MeasuredTrace load_measured_trace(const std::string& path, const TraceOptions& options,
                                  const HddProfile& profile, bool think_first) {
  MeasuredTrace trace;
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("{}: request {} {}", path, trace.requests.size() + 1, cause));
  };
  const std::unique_ptr<TraceReader> reader = TraceReader::open(path, options);
  std::optional<int> device;
  Duration last_think{};
  Duration thinking{};
  while (const std::optional<TraceRecord> record = reader->next()) {
    if (!record->measured) {
      throw refuse(
          "has no measured time; give a trace with latencies, such as disksim-validate or msr");
    }
    if (std::exchange(device, record->device).value_or(record->device) != record->device) {
      throw refuse("is for a second device; give a trace of one drive");
    }
    if (record->offset + record->size > profile.capacity) {
      throw refuse(
          fmt::format("ends past the {} of {}; give the profile of the drive that was measured",
                      to_text(profile.capacity), profile.name));
    }
    if (trace.requests.size() == kMostRequests) {
      throw refuse("is past the limit; give a part of the trace");
    }
    trace.closed_loop = record->think.has_value();
    const Duration think = record->think.value_or(Duration{});
    const Duration delay = !trace.closed_loop ? record->time : think_first ? think : last_think;
    if (think > kLongestTrace - thinking) {
      throw refuse("takes the trace past a year; check that think times are in microseconds");
    }
    thinking += think;
    last_think = think;
    trace.requests.push_back({record->op, Extent::covering(record->offset, record->size), delay});
    trace.measured.push_back(*record->measured);
  }
  trace.notes = reader->notes();
  return trace;
}

}  // namespace prostore
