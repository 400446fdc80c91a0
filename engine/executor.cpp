#include "engine/executor.h"

#include <cassert>

#include "core/payload.h"

namespace prostore {

bool Executor::execute(Request& request) {
  assert(request.on_done && !request.of_scheduler);
  assert(request.extent.end() <= hardware_.volume(hardware_.luns()).end());
  if (!has_lease(request)) {
    request.status = IoStatus::kLeaseHeld;
    return false;
  }

  request.status = IoStatus::kOk;
  request.power_losses = data_.faults().power_losses();
  if (!hardware_.capabilities().moves_data) {
    request.status = data_.move(request);
  } else if (request.payload != nullptr) {
    merge_passes(request);
  }
  if (request.status == IoStatus::kNotYet) {
    return false;
  }

  request.cause = actuator_.cause_of(request);
  timing_.submit(request);
  return true;
}

// A read or write of no sectors needs no lease. At the end of a LUN, its address would belong to
// the next LUN.
bool Executor::has_lease(const Request& request) const {
  if (hardware_.capabilities().leases == nullptr || request.cause == Cause::kBackground ||
      (request.extent.empty() && (request.op == Op::kRead || request.op == Op::kWrite))) {
    return true;
  }
  return hardware_.lease(hardware_.lun_at(request.extent.start), request.client) == request.client;
}

void Executor::on_answer(Request& request) {
  if (request.power_losses != data_.faults().power_losses()) {
    request.status = IoStatus::kPowerLoss;
  }

  Payload* const payload = request.payload;
  if (payload != nullptr && !payload->later_passes.empty() && request.status == IoStatus::kOk) {
    request.op = payload->later_passes.front().op;
    request.extent = payload->later_passes.front().extent;
    payload->later_passes = payload->later_passes.subspan(1);
    timing_.submit(request);
    return;
  }

  // On a real device, pushed copies go stale only now: until a write has completed, a pushed read
  // can still get the old data. A write that failed may have changed some sectors too.
  if (payload != nullptr && hardware_.capabilities().moves_data &&
      (request.op == Op::kWrite || request.op == Op::kDiscard)) {
    actuator_.on_write(request.client, payload->footprint);
  }

  request.unwritten = nullptr;
  // The callback is moved out first, because it may destroy the request.
  const std::function<void()> on_done = std::move(request.on_done);
  on_done();
}

}  // namespace prostore
