#pragma once

#include "core/completion_queue.h"
#include "emulator/device_model.h"

namespace prostore {

// The least that a kind of device can be. Each request takes 1 ms, and is noted in a shared log.
class LoggingDevice final : public Device {
 public:
  struct Entry {
    int device;
    Op op;
    Extent extent;

    bool operator==(const Entry&) const = default;
  };

  // Devices are numbered in the order in which they are made.
  static DeviceModel model(std::vector<Entry>& log) {
    return {
        .identity = {.name = "logging", .capacity = 1_GiB},
        .make = [&log, made = std::make_shared<int>(0)](Clock& clock, DeviceObserver& observer) {
          return std::make_unique<LoggingDevice>(clock, observer, log, (*made)++);
        }};
  }

  LoggingDevice(Clock& clock, DeviceObserver& observer, std::vector<Entry>& log, int number)
      : clock_(clock), completions_(clock, observer), log_(log), number_(number) {}

  void submit(Request& request) override {
    log_.push_back({number_, request.op, request.extent});
    completions_.add(request, clock_.now() + 1ms);
  }
  int queue_depth() const override { return 4; }
  DeviceIdentity identity() const override { return {.name = "logging", .capacity = 1_GiB}; }
  AccessCost typical_cost() const override { return {.positioning = 1ms}; }
  DeviceCounters counters() const override { return {}; }

 private:
  Clock& clock_;
  CompletionQueue completions_;
  std::vector<Entry>& log_;
  int number_;
};

}  // namespace prostore
