#pragma once

#include "monitors/actuator.h"
#include "monitors/disk_state_monitor.h"
#include "monitors/gauges.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// What the disk knows of its workload, itself and its shims. Apps decide from these.
struct Monitors {
  Monitors(Clock& clock, Device& device)
      : workload(clock), disk_state(clock, device), actuator(clock) {}

  WorkloadMonitor workload;
  DiskStateMonitor disk_state;
  Gauges gauges;
  Actuator actuator;
};

}  // namespace prostore
