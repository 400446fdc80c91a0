#include "emulator/hdd/datasheet.h"

#include <random>

#include "core/pages.h"
#include "emulator/hdd/hdd.h"

namespace prostore {
namespace {

constexpr int kQueued = 32;
constexpr int kRandomRequests = 10'000;
constexpr int kSequentialRequests = 256;
constexpr Bytes kSequentialSize = 1_MiB;

// Keeps a number of requests outstanding on a fresh disk.
class ClosedLoop final : private DeviceObserver {
 public:
  ClosedLoop(const HddProfile& profile, Op op, std::function<Extent()> next_extent)
      : disk_(clock_, profile, *this), op_(op), next_extent_(std::move(next_extent)) {}

  // The mean time between completions, once `warm_up` requests have completed.
  Duration run(int depth, int warm_up, int count) && {
    requests_.resize(std::min(depth, disk_.queue_depth()));
    for (Request& request : requests_) {
      submit(request);
    }
    const Instant start = run_to(warm_up);
    return (run_to(warm_up + count) - start) / count;
  }

 private:
  void submit(Request& request) {
    request = {.op = op_, .extent = next_extent_()};
    disk_.submit(request);
  }
  void on_complete(Request& request) override {
    ++completed_;
    submit(request);
  }
  void on_state(const DiskState& /*state*/) override {}

  Instant run_to(int completions) {
    while (completed_ < completions) {
      clock_.step();
    }
    return clock_.now();
  }

  Clock clock_;
  Hdd disk_;
  Op op_;
  std::function<Extent()> next_extent_;
  std::vector<Request> requests_;
  int completed_ = 0;
};

Duration random_interval(const HddProfile& profile, Op op, int depth) {
  const auto pages = static_cast<std::uint64_t>(profile.capacity / kPageSize);
  const auto next = [pages, random = std::mt19937_64()]() mutable {
    return extent_of(static_cast<PageNumber>(random() % pages));
  };
  const int warm_up = depth + 4 * profile.firmware.write_cache_entries;
  return ClosedLoop(profile, op, next).run(depth, warm_up, kRandomRequests);
}

double sequential_rate(const HddProfile& profile, bool inner) {
  // On a tiny disk the requests shrink, so that the scan stays in its zone.
  const int requests = kSequentialRequests + 4;
  const Sectors size = std::max(
      Sectors{1},
      to_sectors(std::min(kSequentialSize, profile.capacity / profile.zone_count / requests)));
  const Lba start = inner ? Lba::at(profile.capacity) - size * requests : Lba{};
  const auto next = [extent = Extent{start - size, size}]() mutable {
    return extent = {extent.end(), extent.length};
  };
  const Duration interval = ClosedLoop(profile, Op::kRead, next).run(2, 1, kSequentialRequests);
  return double(to_bytes(size).count()) / to_seconds(interval);
}

}  // namespace

Datasheet measure_datasheet(const HddProfile& profile) {
  return {.random_read = random_interval(profile, Op::kRead, 1),
          .queued_read_iops = 1 / to_seconds(random_interval(profile, Op::kRead, kQueued)),
          .queued_write_iops = 1 / to_seconds(random_interval(profile, Op::kWrite, kQueued)),
          .outer_bytes_per_second = sequential_rate(profile, false),
          .inner_bytes_per_second = sequential_rate(profile, true)};
}

}  // namespace prostore
