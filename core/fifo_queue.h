#pragma once

#include <deque>
#include <utility>

#include "core/device.h"

namespace prostore {

// Submits requests to a device up to its queue depth, and holds the rest. `Waiting` decides their
// order: it has `push_back`, `empty`, `front` and `pop_front`, as a deque of requests does.
template <class Waiting>
class DeviceQueue {
 public:
  explicit DeviceQueue(RequestSink& device, Waiting waiting = {})
      : device_(device), waiting_(std::move(waiting)) {}

  void submit(Request& request) {
    waiting_.push_back(&request);
    dispatch();
  }

  // Call when the device completes a request from this queue, to make room for the next.
  void on_complete() {
    --outstanding_;
    dispatch();
  }

  // Removes and gives the requests that have not yet been submitted to the device.
  std::deque<Request*> take_waiting() {
    std::deque<Request*> requests;
    for (; !waiting_.empty(); waiting_.pop_front()) {
      requests.push_back(waiting_.front());
    }
    return requests;
  }
  int outstanding() const { return outstanding_; }

 private:
  void dispatch() {
    for (; !waiting_.empty() && outstanding_ < device_.queue_depth(); waiting_.pop_front()) {
      ++outstanding_;
      device_.submit(*waiting_.front());
    }
  }

  RequestSink& device_;
  Waiting waiting_;
  int outstanding_ = 0;
};

using ArrivalOrder = std::deque<Request*>;
using FifoQueue = DeviceQueue<ArrivalOrder>;

}  // namespace prostore
