#include "scheduler/fifo.h"

#include "scheduler/policy.h"

namespace prostore {
namespace {

class FifoPolicy final : public SchedulerPolicy {
 public:
  std::string_view name() const override { return "fifo"; }

  std::unique_ptr<Scheduler> make(const SchedulerContext& context) const override {
    return std::make_unique<FifoScheduler>(context.device);
  }
};

}  // namespace

std::unique_ptr<SchedulerPolicy> fifo_policy() { return std::make_unique<FifoPolicy>(); }

}  // namespace prostore
