#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/device.h"

namespace prostore {

// Decides whose request goes to the device next.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  virtual void submit(Request& request) = 0;
  // The device has finished a request that this scheduler gave it.
  virtual void on_complete(const Request& request) = 0;
};

enum class SchedulerKind { kFifo };

// In the order of SchedulerKind.
std::vector<std::string> scheduler_names();
std::unique_ptr<Scheduler> make_scheduler(SchedulerKind kind, Device& device);

}  // namespace prostore
