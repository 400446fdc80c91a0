#include "scheduler/policy.h"
#include "scheduler/qbox/deadlines.h"
#include "scheduler/qbox/throughput.h"

namespace prostore {
namespace {

// QBox shares the disk's time. For comparison it can also share throughput, as its paper's rival
// does.
class QBoxPolicy final : public SchedulerPolicy {
 public:
  std::string_view name() const override { return "qbox"; }
  void declare(Settings& settings) override { config_.declare(settings); }
  std::string_view algorithm() const override { return by_time() ? "deadlines" : "throughput"; }

  std::unique_ptr<Scheduler> make(const SchedulerContext& context) const override {
    if (!by_time()) {
      return std::make_unique<ThroughputScheduler>(context.device,
                                                   ThroughputOrder(context.streams));
    }
    return std::make_unique<TimeSliceScheduler>(
        context.clock, context.device, context.streams,
        std::make_unique<Deadlines>(config_, context.streams), context.on_spare_time);
  }

 private:
  bool by_time() const { return config_.basis == QBoxConfig::Basis::kTime; }

  QBoxConfig config_;
};

}  // namespace

std::unique_ptr<SchedulerPolicy> qbox_policy() { return std::make_unique<QBoxPolicy>(); }

}  // namespace prostore
