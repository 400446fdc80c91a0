// What a request costs each scheduler with 4 clients and with 64, measured side by side.

#include <benchmark/benchmark.h>

#include "core/completion_queue.h"
#include "core/pages.h"
#include "core/random.h"
#include "scheduler/scheduler_host.h"

namespace prostore {
namespace {

constexpr Sectors kLunLength = to_sectors(64_GiB);
constexpr Duration kServiceTime = 5ms;
constexpr int kDepth = 4;

// A scheduler between clients that always have random reads waiting, and a device that costs next
// to nothing to run.
class Rig final : RequestSink, DeviceObserver {
 public:
  Rig(const std::string& scheduler, int clients)
      : scheduler_(clock_, *this, {kServiceTime, kServiceTime}, clients, kLunLength,
                   {[this](Request& request) { issue(request); }, [](const Stream&, Duration) {}}),
        requests_(static_cast<std::size_t>(clients) * kDepth) {
    Settings settings;
    scheduler_.declare(settings);
    settings.apply({"scheduler", scheduler});
    scheduler_.on_settings_changed();
    for (std::size_t index = 0; index < requests_.size(); ++index) {
      requests_[index].client = static_cast<ClientId>(index / kDepth);
      issue(requests_[index]);
    }
    time_requests(100'000);  // Fills Argon's cache.
  }

  double time_requests(std::int64_t count) {
    const auto start = std::chrono::steady_clock::now();
    for (const std::int64_t end = issued_ + count; issued_ < end;) {
      clock_.step();
    }
    return to_seconds(std::chrono::steady_clock::now() - start);
  }

 private:
  void issue(Request& request) {
    const Extent page = extent_of(random_.below(kLunLength / kPageSectors));
    request.extent = {page.start + kLunLength * static_cast<int>(request.client), page.length};
    ++issued_;
    scheduler_.submit(request);
  }

  void submit(Request& request) override {
    free_at_ = std::max(free_at_, clock_.now()) + kServiceTime;
    completions_.add(request, free_at_);
  }
  int queue_depth() const override { return 32; }
  void on_complete(Request& request) override { scheduler_.on_complete(request); }
  void on_state(const DiskState& /*state*/) override {}

  Clock clock_;
  CompletionQueue completions_{clock_, *this};
  Instant free_at_;
  SchedulerHost scheduler_;
  Random random_{1};
  std::vector<Request> requests_;
  std::int64_t issued_ = 0;
};

void scheduler_scaling(benchmark::State& state, const std::string& scheduler) {
  constexpr std::int64_t kRequests = 10'000;
  Rig few(scheduler, 4);
  Rig many(scheduler, 64);
  double few_seconds = 0;
  double many_seconds = 0;
  for ([[maybe_unused]] auto iteration : state) {
    few_seconds += few.time_requests(kRequests);
    many_seconds += many.time_requests(kRequests);
  }
  const auto requests = double(state.iterations() * kRequests);
  state.counters["ns_with_4"] = few_seconds / requests * 1e9;
  state.counters["ns_with_64"] = many_seconds / requests * 1e9;
  state.counters["ratio"] = many_seconds / few_seconds;
}
BENCHMARK_CAPTURE(scheduler_scaling, fifo, "fifo");
BENCHMARK_CAPTURE(scheduler_scaling, argon, "argon");
BENCHMARK_CAPTURE(scheduler_scaling, qbox, "qbox");

}  // namespace
}  // namespace prostore
