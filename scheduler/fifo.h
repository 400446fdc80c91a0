#pragma once

#include "core/fifo_queue.h"
#include "scheduler/scheduler.h"

namespace prostore {

// In arrival order, whoever the requests belong to.
class FifoScheduler final : public Scheduler {
 public:
  explicit FifoScheduler(Device& device) : queue_(device) {}

  void submit(Request& request) override { queue_.submit(request); }
  void on_complete(const Request& /*request*/) override { queue_.on_complete(); }
  std::deque<Request*> take_waiting() override { return queue_.take_waiting(); }
  int outstanding() const override { return queue_.outstanding(); }

 private:
  FifoQueue queue_;
};

}  // namespace prostore
