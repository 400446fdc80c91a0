#pragma once

#include <deque>
#include <utility>

#include "core/device.h"

namespace prostore {

// Keeps a device's own queue full, in arrival order.
class FifoQueue {
 public:
  explicit FifoQueue(Device& device) : device_(device) {}

  void submit(Request& request) {
    waiting_.push_back(&request);
    dispatch();
  }
  void on_complete() {
    --outstanding_;
    dispatch();
  }

  std::deque<Request*> take_waiting() { return std::exchange(waiting_, {}); }
  int outstanding() const { return outstanding_; }

 private:
  void dispatch() {
    for (; !waiting_.empty() && outstanding_ < device_.queue_depth(); waiting_.pop_front()) {
      ++outstanding_;
      device_.submit(*waiting_.front());
    }
  }

  Device& device_;
  std::deque<Request*> waiting_;
  int outstanding_ = 0;
};

}  // namespace prostore
