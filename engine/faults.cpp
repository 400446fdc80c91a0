#include "engine/faults.h"

#include <limits>

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {

Faults::Faults(Device& device, Store& store, Sectors lun_length, OnPowerLoss on_power_loss)
    : device_(device),
      capabilities_(device.capabilities()),
      on_power_loss_(std::move(on_power_loss)),
      undo_(store),
      write_faults_(undo_, plan_, lun_length),
      defects_(write_faults_, plan_) {}

void Faults::use_store(Store& store) {
  undo_.forward_to(store);
  if (capabilities_.faults != nullptr) {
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

  std::vector<std::string> triggers = {"fault.power-loss.after"};
  for (const std::string_view kind : kFaultNames) {
    triggers.push_back(fmt::format("fault.{}.count", kind));
    triggers.push_back(fmt::format("fault.{}.rate", kind));
  }
  for (const std::string& key : triggers) {
    settings.guard(key, [this](std::string_view text) {
      if (parse<double>(text) != 0) {
        check_allowed();
      }
    });
  }
}

void Faults::check_allowed() const {
  if (capabilities_.moves_data) {
    throw needs_emulated_disk("faults are not injected into a real device");
  }
}

void Faults::damage(FaultKind kind, Extent extent) {
  check_allowed();
  defects_.add(kind, extent);
}

void Faults::on_arrival(const Request& request) {
  if (request.cause == Cause::kBackground ||
      (request.op != Op::kRead && request.op != Op::kWrite)) {
    return;
  }
  defects_.maybe_inject(FaultKind::kRemap, request.extent);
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
  on_power_loss_(undone);
  if (capabilities_.faults != nullptr) {
    capabilities_.faults->empty_caches();
  }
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
  // The head goes out to the spare sectors, and back.
  if (request.op != Op::kDiscard && !request.buffer_hit &&
      defects_.remapped().touches(request.extent)) {
    lost += device_.typical_cost().positioning * 2;
  }
  return lost;
}

}  // namespace prostore
