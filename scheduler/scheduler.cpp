#include "scheduler/scheduler.h"

#include "scheduler/fifo.h"

namespace prostore {

std::vector<std::string> scheduler_names() { return {"fifo"}; }

std::unique_ptr<Scheduler> make_scheduler(SchedulerKind kind, Device& device) {
  switch (kind) {
    case SchedulerKind::kFifo:
      return std::make_unique<FifoScheduler>(device);
  }
  return nullptr;
}

}  // namespace prostore
