#pragma once

#include <deque>

#include "core/device.h"

namespace prostore {

// Decides whose request goes to the device next.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  // Gives the request to the device, inside this call or later.
  virtual void submit(Request& request) = 0;
  // Call when the device has finished a request that this scheduler gave it.
  virtual void on_complete(const Request& request) = 0;

  // Removes and gives the requests that the device has not seen, so that another scheduler can take
  // them. This scheduler may be destroyed once `outstanding` is zero.
  virtual std::deque<Request*> take_waiting() = 0;

  // Gives the number of requests that are at the device.
  virtual int outstanding() const = 0;
};

}  // namespace prostore
