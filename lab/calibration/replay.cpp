#include <deque>

#include "emulator/hdd/hdd.h"
#include "lab/calibration/measured_trace.h"
#include "scheduler/fifo.h"

namespace prostore {
namespace {

// A drive without the engine's monitors, which take no part in its timing.
class Replay final : private DeviceObserver {
 public:
  Replay(const HddProfile& profile, std::size_t count)
      : disk_(clock_, profile, *this), times_(count) {}

  std::vector<Duration> run(std::span<const TracedRequest> requests, bool closed_loop) && {
    for (std::size_t index = 0; index < requests.size(); ++index) {
      const TracedRequest& next = requests[index];
      if (closed_loop) {
        finish();
      }
      clock_.advance_to((closed_loop ? clock_.now() : Instant{}) + next.delay);
      if (spare_.empty()) {
        spare_.push_back(&slots_.emplace_back());
      }
      Slot& slot = *spare_.back();
      spare_.pop_back();
      slot.op = next.op;
      slot.extent = next.extent;
      slot.arrival = clock_.now();
      slot.index = index;
      scheduler_.submit(slot);
    }
    finish();
    return std::move(times_);
  }

 private:
  struct Slot : Request {
    std::size_t index = 0;
  };

  void finish() {
    while (spare_.size() < slots_.size()) {
      clock_.step();
    }
  }

  void on_complete(Request& request) override {
    auto& slot = static_cast<Slot&>(request);
    times_[slot.index] = clock_.now() - slot.arrival;
    spare_.push_back(&slot);
    scheduler_.on_complete(request);
  }
  void on_state(const DiskState& /*state*/) override {}

  Clock clock_;
  Hdd disk_;
  FifoScheduler scheduler_{disk_};
  std::deque<Slot> slots_;
  std::vector<Slot*> spare_;
  std::vector<Duration> times_;
};

}  // namespace

std::vector<Duration> service_times(const HddProfile& profile,
                                    std::span<const TracedRequest> requests, bool closed_loop) {
  return Replay(profile, requests.size()).run(requests, closed_loop);
}

}  // namespace prostore
