#include "scheduler/argon/quanta.h"
#include "scheduler/fifo.h"
#include "scheduler/policy.h"

namespace prostore {
namespace {

// Argon has three parts, each of which can be turned off: time slices, which it calls quanta, a
// partitioned cache, and the amortization of seeks by prefetching and gathering writes.
class ArgonPolicy final : public SchedulerPolicy {
 public:
  std::string_view name() const override { return "argon"; }
  void declare(Settings& settings) override { config_.declare(settings); }
  std::string_view algorithm() const override { return config_.quanta ? "quanta" : "fifo"; }
  const ArgonConfig* server_cache() const override { return &config_; }

  std::unique_ptr<Scheduler> make(const SchedulerContext& context) const override {
    if (!config_.quanta) {
      return std::make_unique<FifoScheduler>(context.device);
    }
    return std::make_unique<TimeSliceScheduler>(
        context.clock, context.device, context.streams,
        std::make_unique<Quanta>(config_, context.streams, context.cost), context.on_spare_time);
  }

 private:
  ArgonConfig config_;
};

}  // namespace

std::unique_ptr<SchedulerPolicy> argon_policy() { return std::make_unique<ArgonPolicy>(); }

}  // namespace prostore
