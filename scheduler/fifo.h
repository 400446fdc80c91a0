#pragma once

#include <deque>

#include "scheduler/scheduler.h"

namespace prostore {

// Keeps the device's own queue full, in arrival order, whoever the requests belong to.
class FifoScheduler final : public Scheduler {
 public:
  explicit FifoScheduler(Device& device) : device_(device) {}

  void submit(Request& request) override {
    waiting_.push_back(&request);
    dispatch();
  }

  void on_complete(const Request& /*request*/) override {
    --outstanding_;
    dispatch();
  }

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
