#include "lab/sim/clients/trace_players.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/traces/open_trace.h"
#include "lab/traces/trace_files.h"

namespace prostore {

TracePlayers::TracePlayers(const std::vector<TraceConfig>& traces, int luns) {
  for (const TraceConfig& trace : traces) {
    if (is_pipe(trace.path) && std::ranges::count(traces, trace.path, &TraceConfig::path) > 1) {
      throw InputError(fmt::format(
          "--trace: {} is given twice, and a pipe can be read only once; save it to a file",
          trace.path));
    }
  }
  for (const TraceConfig& trace : traces) {
    // The rows of --requests keep the trace's own order.
    auto reader = open_trace(trace.path, trace.options, RowOrder::kAsWritten).reader;
    traces_.push_back({std::move(reader), trace.with_span(luns)});
  }
}

void TracePlayers::start(Testbed& testbed, const Testbed::Ports& ports, Recorder& recorder,
                         std::optional<Duration> duration) {
  const auto luns = std::make_shared<LunChooser>(testbed.shape().luns);
  for (Opened& trace : traces_) {
    players_.emplace_back(testbed, ports, std::move(trace.reader), trace.config, luns, recorder,
                          duration);
  }
}

void TracePlayers::stop() { std::ranges::for_each(players_, &TracePlayer::stop); }

bool TracePlayers::finished() const {
  return std::ranges::all_of(players_, &TracePlayer::finished);
}

std::vector<std::string> TracePlayers::notes() const {
  std::vector<std::string> notes;
  std::set<int> used;
  std::set<int> shared;
  for (const TracePlayer& player : players_) {
    std::ranges::move(player.notes(), std::back_inserter(notes));
    for (const int lun : player.luns()) {
      if (!used.insert(lun).second) {
        shared.insert(lun);
      }
    }
  }
  if (!shared.empty()) {
    notes.push_back(fmt::format(
        "several traces share the addresses of LUN {}; to keep them apart, raise --luns, or "
        "renumber their devices with `trace convert`",
        fmt::join(shared, ", ")));
  }
  return notes;
}

}  // namespace prostore
