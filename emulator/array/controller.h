#pragma once

#include <deque>

#include "core/clock.h"
#include "emulator/array/copier.h"

namespace prostore::arrays {

// Models the bandwidth of an array's controller. Transfers run one at a time, at a rate that may
// change at any moment.
class Controller {
 public:
  Controller(Clock& clock, const Bytes& rate)
      : clock_(clock), rate_(rate), timer_(clock, [this] { finish_first(); }) {}

  // Queues a transfer. `done` runs from a timer when the transfer ends.
  void move(Bytes size, Done done) {
    waiting_.push_back({size, std::move(done)});
    if (waiting_.size() == 1) {
      started_ = clock_.now();
      on_rate_changed();
    }
  }
  void on_rate_changed() {
    if (!waiting_.empty()) {
      timer_.start_at(started_ + time_at(rate_, waiting_.front().size));
    }
  }

 private:
  struct Transfer {
    Bytes size;
    Done done;
  };

  void finish_first() {
    const Done done = std::move(waiting_.front().done);
    waiting_.pop_front();
    started_ = clock_.now();
    on_rate_changed();
    done();
  }

  Clock& clock_;
  const Bytes& rate_;
  std::deque<Transfer> waiting_;
  Instant started_;
  Timer timer_;
};

}  // namespace prostore::arrays
