#pragma once

#include <functional>
#include <memory>

#include "core/clock.h"
#include "scheduler/argon/config.h"
#include "scheduler/scheduler.h"
#include "scheduler/stream.h"

namespace prostore {

// What a scheduler is made from. The references outlast the scheduler.
struct SchedulerContext {
  // Is called repeatedly, from a timer, while a stream leaves its time slice unused.
  using OnSpareTime = std::function<void(const Stream& owner, Duration left)>;

  Clock& clock;
  RequestSink& device;
  AccessCost cost;  // The device's typical cost when the disk started.
  Streams& streams;
  OnSpareTime on_spare_time;
};

// One choice of --scheduler. A policy lasts as long as the disk and keeps its tunables even while
// another is chosen. Its Scheduler is made anew each time that the choice changes.
//
// To add a policy, define a function that gives a std::unique_ptr to it, and register that function
// in policy.cpp.
class SchedulerPolicy {
 public:
  virtual ~SchedulerPolicy() = default;

  // Gives the value of --scheduler that chooses it.
  virtual std::string_view name() const = 0;

  // Declares its tunables, whose keys start with its name and a dot.
  virtual void declare(Settings& /*settings*/) {}

  // Gives a scheduler for the tunables as they are now.
  virtual std::unique_ptr<Scheduler> make(const SchedulerContext& context) const = 0;

  // Names the algorithm that `make` would give. The scheduler is replaced when this changes.
  virtual std::string_view algorithm() const { return name(); }

  // Gives the settings of the server cache that stands in front of its scheduler, or null for none.
  virtual const ArgonConfig* server_cache() const { return nullptr; }
};

using SchedulerPolicies = std::vector<std::unique_ptr<SchedulerPolicy>>;

// Gives one of each registered policy. The first is the default.
SchedulerPolicies make_scheduler_policies();

std::vector<std::string> scheduler_names();

// Declares the key `scheduler`, which is both a flag and a tunable.
void declare_scheduler(Settings& settings, std::string& name);

}  // namespace prostore
