#pragma once

#include <deque>

#include "core/device.h"

namespace prostore {

// Decides whose request goes to the device next.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  virtual void submit(Request& request) = 0;
  // The device has finished a request that this scheduler gave it.
  virtual void on_complete(const Request& request) = 0;

  // For a change of scheduler: gives up the requests that the device has not seen. It may be
  // destroyed once none is outstanding.
  virtual std::deque<Request*> take_waiting() = 0;
  virtual int outstanding() const = 0;
};

}  // namespace prostore
