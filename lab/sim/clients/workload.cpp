#include "lab/sim/clients/workload.h"

#include <fmt/format.h>

#include <limits>

#include "core/error.h"

namespace prostore {

void Workload::declare(Settings& settings) {
  constexpr int kMost = std::numeric_limits<int>::max();
  settings.declare_choice("pattern", pattern,
                          {"random", "sequential", "backward", "strided", "zipf"},
                          "random, sequential, backward, strided or zipf");
  settings.declare("read-fraction", read_fraction, {0, 1}, "Share of requests that are reads");
  settings.declare("request-size", request_size, {kSectorSize, 16_MiB}, "Size of each request");
  settings.declare("region.offset", region_offset, {Bytes{}, kLargestSize},
                   "Where in the LUN its requests begin");
  settings.declare("region.size", region_size, {Bytes{}, kLargestSize},
                   "How much of the LUN it uses; 0 is the rest");
  settings.declare("stride", stride, {kSectorSize, kLargestSize},
                   "From the start of one strided request to the next");
  settings.declare("zipf-exponent", zipf_exponent, {0, 10},
                   "The k-th most popular block has weight 1 / k^exponent");
  settings.declare("run", run, {1, kMost}, "Consecutive requests from each random or zipf place");
  settings.declare("sync-every", sync_every, {0, kMost},
                   "Sync after this many writes, as fsync does; 0 is never");
  settings.declare("fua", fua, "Each write is durable when it completes, as with O_DSYNC");
  settings.declare("rate", rate, {0, 1e7}, "Requests a second in an open loop; 0 is a closed loop");
  settings.declare("depth", depth, {1, 1024}, "Requests outstanding in a closed loop");
  settings.declare("think", think, {0s, 24h},
                   "From a completion to the next request in a closed loop");
  settings.declare_choice("spacing", spacing, {"fixed", "exponential"},
                          "fixed or exponential, for think times and the gaps of an open loop");
  settings.declare("batch", batch, {1, kMost}, "Requests between pauses");
  settings.declare("pause", pause, {0s, 24h}, "Time off after each batch");
  settings.declare("busy", busy, {1ms, 24h}, "Time between rests");
  settings.declare(
      "rest", rest, {0s, 24h},
      "Time off by the clock, the same for clients with the same busy, rest and start");
  settings.declare("start", start, {0s, kYear}, "Time of the first request");
  settings.declare("requests", requests, {0, kMost}, "Stop after this many; 0 is no limit");
}

Extent Workload::region_in(Bytes lun_size) const {
  for (const auto& [key, size] : {std::pair{"request-size", request_size},
                                  {"region.offset", region_offset},
                                  {"stride", stride}}) {
    if (!size.is_multiple_of(kSectorSize)) {
      throw InputError(fmt::format("{} {} is not a whole number of 512-byte sectors; try {}", key,
                                   to_text(size), to_text(size.round_up(kPageSize))));
    }
  }
  const Bytes end = region_size == Bytes{} ? lun_size : region_offset + region_size;
  if (end > lun_size || region_offset >= lun_size) {
    throw InputError(
        fmt::format("its region runs past the LUN's {}; shrink or move it", to_text(lun_size)));
  }
  if (end - region_offset < request_size) {
    throw InputError(fmt::format("its region of {} does not hold a request of {}; enlarge it",
                                 to_text(end - region_offset), to_text(request_size)));
  }
  return Extent::between(Lba::at(region_offset), Lba::at(end));
}

}  // namespace prostore
