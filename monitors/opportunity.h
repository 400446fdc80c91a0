#pragma once

#include <string>
#include <utility>
#include <vector>

#include "core/settings.h"
#include "monitors/actuator.h"
#include "monitors/disk_state_monitor.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// A stretch of time without demand, and what the monitors see during it.
struct IdlePeriod {
  Duration elapsed;
  const WorkloadMonitor& workload;
  const DiskStateMonitor& disk;
};

// An app: a use of PUSH and PULL. Its hooks are called only while it is enabled.
class Opportunity {
 public:
  using Counters = std::vector<std::pair<std::string, std::int64_t>>;

  virtual ~Opportunity() = default;

  // Each key starts with `prefix`, which is the app's name and a dot.
  virtual void declare(Settings& settings, const std::string& prefix) = 0;
  virtual Counters counters() const = 0;

  // The disk is idle, and has finished what earlier signals brought. Send one small piece of work;
  // the hook is called again when that is done, for as long as the idle period lasts.
  virtual void on_idle(const IdlePeriod& idle, Actuator& actuator) = 0;
};

}  // namespace prostore
