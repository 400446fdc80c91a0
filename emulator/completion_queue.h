#pragma once

#include <deque>

#include "core/clock.h"
#include "core/device.h"

namespace prostore {

// Holds requests whose completion time is known, and reports each when its time comes.
class CompletionQueue {
 public:
  CompletionQueue(Clock& clock, DeviceObserver& observer)
      : observer_(observer), timer_(clock, [this] { complete_first(); }) {}

  void add(Request& request, Instant time) {
    const auto place = std::ranges::upper_bound(pending_, time, {}, &Pending::time);
    if (place == pending_.begin()) {
      timer_.start_at(time);
    }
    pending_.insert(place, {time, &request});
  }

 private:
  struct Pending {
    Instant time;
    Request* request;
  };

  void complete_first() {
    Request& request = *pending_.front().request;
    pending_.pop_front();
    if (!pending_.empty()) {
      timer_.start_at(pending_.front().time);
    }
    observer_.on_complete(request);
  }

  DeviceObserver& observer_;
  std::deque<Pending> pending_;
  Timer timer_;
};

}  // namespace prostore
