#include "apps/flush.h"

namespace prostore {
namespace {

constexpr int kMostWrites = 256;

}  // namespace

void OpportunisticFlush::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "predict", predict_,
                   "Fit each pull to the idle time that is predicted; if off, each is the largest");
  settings.declare(prefix + "pull-size", pull_size_, {4_KiB, 1_GiB},
                   "Most data that one pull asks for");
  settings.declare(prefix + "pull-writes", pull_writes_, {0, kMostWrites},
                   "Most separate writes that one pull asks for; 0 leaves it to the client");
}

void OpportunisticFlush::on_idle(const IdlePeriod& idle, Actuator& actuator) {
  const auto shim = next_with_dirty_data(idle, actuator);
  if (!shim) {
    return;
  }
  Bytes size = pull_size_;
  int writes = pull_writes_;
  if (predict_) {
    const AccessCost cost = idle.disk.typical_cost();
    if (idle.forecast.remaining < cost.positioning) {
      return;
    }
    size = cost.transfer_in(idle.forecast.budget, size);
    writes = cost.accesses_in(idle.forecast.budget, writes == 0 ? kMostWrites : writes);
  }
  last_pulled_ = *shim;
  pulls_ += actuator.pull_any(*shim, to_sectors(size), writes) ? 1 : 0;
}

// Clients take turns. One that is clean, or still owes an answer, is skipped (5.5.1).
std::optional<ShimId> OpportunisticFlush::next_with_dirty_data(const IdlePeriod& idle,
                                                               const Actuator& actuator) const {
  std::optional<ShimId> first;
  for (const auto& [id, shim] : actuator.shims()) {
    if (!shim.worth_pulling || !shim.unanswered.empty() || !idle.is_for({shim.client, shim.lun})) {
      continue;
    }
    if (id > last_pulled_) {
      return id;
    }
    first = first.value_or(id);
  }
  return first;
}

AppType flush_app() { return {"flush", Need::kNothing, make_app<OpportunisticFlush>}; }

}  // namespace prostore
