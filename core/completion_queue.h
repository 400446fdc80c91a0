#pragma once

#include <algorithm>
#include <deque>
#include <functional>

#include "core/clock.h"
#include "core/device.h"

namespace prostore {

// Holds requests whose completion time is known, and reports each from a timer when its time comes.
// Requests with equal times complete in the order in which they were added.
class CompletionQueue {
 public:
  CompletionQueue(Clock& clock, std::function<void(Request&)> complete)
      : complete_(std::move(complete)), timer_(clock, [this] { complete_first(); }) {}
  CompletionQueue(Clock& clock, DeviceObserver& observer)
      : CompletionQueue(clock, [&observer](Request& request) { observer.on_complete(request); }) {}

  void add(Request& request, Instant time) {
    const auto place = std::ranges::upper_bound(pending_, time, {}, &Pending::time);
    if (place == pending_.begin()) {
      timer_.start_at(time);
    }
    pending_.insert(place, {time, &request});
  }

  // Gives the time at which the last request completes, or none if the queue is empty.
  std::optional<Instant> last_time() const {
    return pending_.empty() ? std::nullopt : std::optional(pending_.back().time);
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
    complete_(request);
  }

  std::function<void(Request&)> complete_;
  std::deque<Pending> pending_;
  Timer timer_;
};

}  // namespace prostore
