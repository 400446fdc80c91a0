#include "engine/faults.h"

#include <limits>

#include "core/error.h"

namespace prostore {

Faults::Faults(Clock& clock, Drive& drive, Store& store, Sectors lun_length, Hooks hooks)
    : clock_(clock),
      drive_(drive),
      hooks_(std::move(hooks)),
      undo_(store),
      silent_(undo_, plan_, lun_length),
      defects_(silent_, plan_),
      release_timer_(clock, [this] { release_first(); }) {}

// A drive that takes no time has nothing on its way to the platters.
void Faults::use_store(Store& store) {
  undo_.forward_to(store);
  if (drive_.typical_cost().positioning > 0s) {
    undo_.start();
  }
}

void Faults::declare(Settings& settings) {
  plan_.declare(settings);
  settings.declare("fault.medium-error.time", recovery_time_, {0s, 1h},
                   "How long the drive tries to read a bad sector");
  settings.declare("fault.stall.time", stall_time_, {0s, 1h}, "How long a stall lasts");
  // It reads as zero, which does nothing, so that a saved configuration repeats no failure.
  settings.add({"fault.power-loss.count", "Setting it to 1 makes the power fail now",
                Setting::Type::kNumber, [] { return "0"; },
                [this](std::string_view text) {
                  if (const int count = parse<int>(text); count == 1) {
                    check_allowed();
                    lose_power({});
                  } else if (count != 0) {
                    throw InputError("the power fails once; give 1, or count writes with `after`");
                  }
                }});
  settings.declare("fault.power-loss.after", writes_until_power_loss_,
                   {0, std::numeric_limits<int>::max()},
                   "The power fails as this many more writes have arrived");
  settings.declare("fault.power-loss.fence", fences_,
                   "A session from before a power loss cannot write until it logs in again");
}

void Faults::check_allowed() const {
  if (forbidden_) {
    throw InputError(kNoFaultsInADevice);
  }
}

void Faults::damage(FaultKind kind, Extent extent) {
  check_allowed();
  defects_.add(kind, extent);
}

void Faults::on_arrival(Request& request) {
  if (Unwritten unwritten = undo_.claim()) {
    request.unwritten = std::move(unwritten);
  }
  if (request.cause == Cause::kBackground ||
      (request.op != Op::kRead && request.op != Op::kWrite)) {
    return;
  }
  defects_.expose(FaultKind::kRemap, request.extent);
  if (request.op == Op::kWrite &&
      ((writes_until_power_loss_ > 0 && --writes_until_power_loss_ == 0) ||
       plan_.strikes(FaultKind::kPowerLoss))) {
    lose_power(request.extent);
  }
}

void Faults::lose_power(Extent arriving) {
  plan_.record({FaultKind::kPowerLoss, arriving});
  watcher_();
  const ExtentSet undone = undo_.roll_back();
  lost_to_power_ = to_bytes(undone.length());
  hooks_.on_power_loss(undone);
  drive_.empty_caches();
}

Duration Faults::time_lost_by(const Request& request) {
  Duration lost{};
  if (request.cause != Cause::kBackground && plan_.strikes(FaultKind::kStall)) {
    plan_.record({FaultKind::kStall, request.extent});
    lost += stall_time_;
  }
  if (request.op == Op::kRead && defects_.unreadable().touches(request.extent)) {
    lost += recovery_time_;
  }
  // Out to the spares, and back.
  if (request.op != Op::kDiscard && !request.buffer_hit &&
      defects_.remapped().touches(request.extent)) {
    lost += drive_.typical_cost().positioning * 2;
  }
  return lost;
}

bool Faults::holds(Request& request) {
  const Duration lost = time_lost_by(request);
  if (lost == 0s && held_.empty()) {
    return false;
  }
  held_.push_back({(held_.empty() ? clock_.now() : held_.back().until) + lost, &request});
  release_timer_.start_at(held_.front().until);
  if (lost > 0s) {
    drive_.hold_heads(lost);
  }
  return true;
}

void Faults::release_first() {
  Request& request = *held_.front().request;
  held_.pop_front();
  if (!held_.empty()) {
    release_timer_.start_at(held_.front().until);
  }
  hooks_.on_released(request);
}

}  // namespace prostore
