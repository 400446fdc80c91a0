#include "lab/analytic/fingerprint.h"

#include <tuple>

namespace prostore::model {
namespace {

std::vector<Run> joined(std::vector<Run> requests) {
  std::ranges::sort(requests, {}, [](const Run& run) {
    return std::tuple(run.op, run.extent.start, run.first, run.extent.length);
  });
  std::vector<Run> runs;
  for (const Run& next : requests) {
    if (runs.empty() || runs.back().op != next.op ||
        runs.back().extent.end() != next.extent.start) {
      runs.push_back(next);
      continue;
    }
    Run& run = runs.back();
    run.requests += next.requests;
    run.extent.length += next.extent.length;
    run.first = std::min(run.first, next.first);
    run.last = std::max(run.last, next.last);
  }
  std::ranges::sort(runs, {}, [](const Run& run) {
    return std::tuple(run.first, run.op, run.extent.start, run.extent.length);
  });
  return runs;
}

}  // namespace

void Fingerprinter::add(Op op, Extent extent, Duration arrival) {
  if (!extent.empty()) {
    print_.windows[arrival - arrival % print_.window].push_back({op, 1, extent, arrival, arrival});
  }
}

Fingerprint Fingerprinter::finish() && {
  for (auto& [start, runs] : print_.windows) {
    runs = joined(std::move(runs));
  }
  return std::move(print_);
}

}  // namespace prostore::model
