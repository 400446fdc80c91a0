#include "lab/calibration/spindle.h"

#include <cmath>
#include <numbers>

#include "emulator/hdd/geometry.h"

namespace prostore {
namespace {

constexpr std::size_t kFewestPairs = 20;
constexpr std::size_t kMostPairs = 1000;
constexpr double kLeastCoherence = 0.5;
// A multiple of the true speed fits nearly as well, so among equals the profile's own is preferred.
constexpr double kAsGoodAsBest = 0.9;
constexpr double kSlowestRpm = 3000;
constexpr double kFastestRpm = 20'000;
constexpr double kCoarseStep = 1e-3;
constexpr double kFineStep = 1e-5;

// Pairs on one track give the speed even if the skews are wrong. Pairs in one zone depend on the
// skews, but there are many more of them.
struct Reach {
  bool same_track;
  Duration longest_gap;
};
constexpr Reach kOneTrack{true, 150ms};
constexpr Reach kOneZone{false, 500ms};
constexpr double kRefinement = 0.006;

struct Pair {
  Duration gap;
  double turn;  // The angle from the first to the second, in rotations.
};

struct Peak {
  double rpm = 0;
  double coherence = -1;
};

// Finds consecutive media accesses that must have had the same delay between leaving the media and
// completing.
std::vector<Pair> find_pairs(const HddProfile& profile, const MeasuredTrace& trace, bool shifted,
                             Reach reach) {
  const Geometry geometry(profile);
  std::vector<Pair> pairs;
  Instant end;
  std::optional<std::size_t> last;
  Instant last_end;
  for (std::size_t index = 0; index + 1 < trace.requests.size() && pairs.size() < kMostPairs;
       ++index) {
    const TracedRequest& request = trace.requests[index];
    end = (trace.closed_loop ? end : Instant{}) + trace.requests[index + (shifted ? 1 : 0)].delay +
          trace.measured[index];
    const Duration on_bus = time_at(profile.bus_rate, request.extent.bytes());
    if (request.extent.empty() || trace.measured[index] < on_bus + profile.rotation() / 4) {
      continue;  // Too fast to have reached the media.
    }
    if (last && end - last_end <= reach.longest_gap) {
      const TracedRequest& earlier = trace.requests[*last];
      const Location from = geometry.locate(earlier.extent.end() - Sectors{1});
      const Location to = geometry.locate(request.extent.end() - Sectors{1});
      if ((reach.same_track ? from.track == to.track : from.track_sectors == to.track_sectors) &&
          earlier.op == request.op &&
          (request.op == Op::kWrite || earlier.extent.length == request.extent.length)) {
        pairs.push_back({end - last_end, double(to.slot - from.slot) / to.track_sectors});
      }
    }
    last = index;
    last_end = end;
  }
  return pairs;
}

// Returns 1 if every pair agrees with the speed, and about 0 if their angles are random.
double coherence(const std::vector<Pair>& pairs, double rpm) {
  double total = 0;
  for (const Pair& pair : pairs) {
    total += std::cos(2 * std::numbers::pi * (to_seconds(pair.gap) * rpm / 60 - pair.turn));
  }
  return total / double(pairs.size());
}

Peak best_between(const std::vector<Pair>& pairs, double slowest, double fastest, double step) {
  Peak best;
  for (int index = 0; slowest * std::pow(1 + step, index) <= fastest; ++index) {
    const double rpm = slowest * std::pow(1 + step, index);
    if (const double value = coherence(pairs, rpm); value > best.coherence) {
      best = {rpm, value};
    }
  }
  return best;
}

Peak find_peak(const std::vector<Pair>& pairs, double expected_rpm) {
  if (pairs.size() < kFewestPairs) {
    return {};
  }
  const Peak anywhere = best_between(pairs, kSlowestRpm, kFastestRpm, kCoarseStep);
  const Peak near = best_between(pairs, expected_rpm * 0.8, expected_rpm * 1.25, kCoarseStep);
  const double rpm = (near.coherence >= anywhere.coherence * kAsGoodAsBest ? near : anywhere).rpm;
  return best_between(pairs, rpm * (1 - kCoarseStep), rpm * (1 + kCoarseStep), kFineStep);
}

}  // namespace

std::optional<Spindle> find_spindle(const HddProfile& profile, const MeasuredTrace& trace) {
  const Peak as_read = find_peak(find_pairs(profile, trace, false, kOneTrack), profile.rpm);
  const Peak shifted = trace.closed_loop
                           ? find_peak(find_pairs(profile, trace, true, kOneTrack), profile.rpm)
                           : Peak{};
  const bool is_shifted = as_read.coherence < kLeastCoherence;
  const Peak& peak = is_shifted ? shifted : as_read;
  if (peak.coherence < kLeastCoherence) {
    return std::nullopt;
  }
  const Peak refined =
      best_between(find_pairs(profile, trace, is_shifted, kOneZone), peak.rpm * (1 - kRefinement),
                   peak.rpm * (1 + kRefinement), kFineStep);
  return Spindle{std::round((refined.coherence < kLeastCoherence ? peak : refined).rpm * 10) / 10,
                 is_shifted};
}

}  // namespace prostore
