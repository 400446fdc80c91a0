#pragma once

#include "core/fifo_queue.h"
#include "scheduler/scheduler.h"

namespace prostore {

// A scheduler without time slices. Whenever the device has room, it gets the first request in the
// order that `Waiting` defines.
template <class Waiting>
class QueueScheduler final : public Scheduler {
 public:
  explicit QueueScheduler(RequestSink& device, Waiting waiting = {})
      : queue_(device, std::move(waiting)) {}

  void submit(Request& request) override { queue_.submit(request); }
  void on_complete(const Request& /*request*/) override { queue_.on_complete(); }
  std::deque<Request*> take_waiting() override { return queue_.take_waiting(); }
  int outstanding() const override { return queue_.outstanding(); }

 private:
  DeviceQueue<Waiting> queue_;
};

using FifoScheduler = QueueScheduler<ArrivalOrder>;

}  // namespace prostore
