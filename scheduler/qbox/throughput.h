#pragma once

#include <map>

#include "scheduler/scheduler.h"
#include "scheduler/stream.h"

namespace prostore {

// What QBox is compared with (4.5): the same deadlines, but every byte costs the same, so shares
// are of throughput. They bind when more requests wait than the device takes.
class ThroughputScheduler final : public Scheduler {
 public:
  ThroughputScheduler(Device& device, Streams& streams) : device_(device), streams_(streams) {}

  void submit(Request& request) override {
    Stream& stream = streams_.of(request);
    double& deadline = deadlines_[stream];
    deadline = std::max(deadline, present_);
    waiting_.emplace(deadline, &request);
    deadline += double(request.extent.length.count()) / streams_.weight(stream);
    dispatch();
  }
  void on_complete(const Request& /*request*/) override {
    --outstanding_;
    dispatch();
  }

  std::deque<Request*> take_waiting() override {
    std::deque<Request*> requests;
    for (const auto& [deadline, request] : std::exchange(waiting_, {})) {
      requests.push_back(request);
    }
    return requests;
  }
  int outstanding() const override { return outstanding_; }

 private:
  void dispatch() {
    while (!waiting_.empty() && outstanding_ < device_.queue_depth()) {
      const auto earliest = waiting_.extract(waiting_.begin());
      present_ = earliest.key();
      ++outstanding_;
      device_.submit(*earliest.mapped());
    }
  }

  Device& device_;
  Streams& streams_;
  ByStream<double> deadlines_;
  std::multimap<double, Request*> waiting_;
  double present_ = 0;
  int outstanding_ = 0;
};

}  // namespace prostore
