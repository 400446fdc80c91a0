#pragma once

#include <map>

#include "scheduler/fifo.h"
#include "scheduler/stream.h"

namespace prostore {

// The baseline that QBox is compared with (QBox 4.5). It uses the same deadlines, but every byte
// costs the same, so streams share throughput and not time. The shares take effect only when more
// requests wait than the device accepts.
class ThroughputOrder {
 public:
  explicit ThroughputOrder(Streams& streams) : streams_(streams) {}

  void push_back(Request* request) {
    const Stream& stream = streams_.of(*request);
    double& deadline = deadlines_[stream];
    deadline = std::max(deadline, present_);
    waiting_.emplace(deadline, request);
    deadline += double(request->extent.length.count()) / streams_.weight(stream);
  }
  bool empty() const { return waiting_.empty(); }
  Request* front() const { return waiting_.begin()->second; }
  void pop_front() { present_ = waiting_.extract(waiting_.begin()).key(); }

 private:
  Streams& streams_;
  ByStream<double> deadlines_;
  std::multimap<double, Request*> waiting_;
  double present_ = 0;  // The deadline of the last request that went to the device.
};

using ThroughputScheduler = QueueScheduler<ThroughputOrder>;

}  // namespace prostore
