#include "monitors/workload_window.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cmath>
#include <utility>

namespace prostore {
namespace {

constexpr Bytes kRegion = 1_MiB;

}  // namespace

void WorkloadWindow::add(const Request& request, bool sequential) {
  if (latest_.number != present_number()) {
    earlier_ = std::exchange(latest_, {.number = present_number()});
  }
  ++latest_.requests;
  latest_.reads += request.op == Op::kRead ? 1 : 0;
  latest_.sequential += sequential ? 1 : 0;
  const std::int64_t region = request.extent.start.offset() / kRegion;
  latest_.region_hashes.set(XXH3_64bits(&region, sizeof region) >> (64 - kRegionBits));
}

WorkloadSummary WorkloadWindow::summary() const {
  const Counts& counts = latest_.number == present_number() ? earlier_ : latest_;
  if (counts.number != present_number() - 1 || counts.requests == 0) {
    return {};
  }
  // Linear counting: n distinct regions leave a share exp(-n / bits) of the bits clear.
  const auto bits = double(counts.region_hashes.size());
  const double clear = std::max(1.0, bits - double(counts.region_hashes.count()));
  const auto requests = double(counts.requests);
  return {.requests_per_second = requests / to_seconds(kLength),
          .read_fraction = double(counts.reads) / requests,
          .sequential_fraction = double(counts.sequential) / requests,
          .working_set = kRegion * std::llround(bits * std::log(bits / clear))};
}

}  // namespace prostore
