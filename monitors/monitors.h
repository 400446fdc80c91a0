#pragma once

#include "monitors/actuator.h"
#include "monitors/delay_budget.h"
#include "monitors/disk_state_monitor.h"
#include "monitors/gauges.h"
#include "monitors/head_return.h"
#include "monitors/workload_monitor.h"

namespace prostore {

// What the disk knows of its workload, itself and its shims. Apps decide from these.
struct Monitors {
  Monitors(Clock& clock, Device& device)
      : workload(clock),
        disk_state(clock, device),
        actuator(clock),
        delays(clock, workload),
        head_return(device.capabilities().arm) {}

  WorkloadMonitor workload;
  DiskStateMonitor disk_state;
  Gauges gauges;
  Actuator actuator;
  // These two see requests only while an app runs.
  DelayBudget delays;
  HeadReturn head_return;
};

}  // namespace prostore
