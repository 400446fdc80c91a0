#pragma once

#include "core/request.h"

namespace prostore {

// Something that takes time over requests. It is all that a scheduler knows of a disk.
class Device {
 public:
  virtual ~Device() = default;

  // The observer hears of the completion from a timer, never from inside this call.
  virtual void submit(Request& request) = 0;
  // How many requests may be outstanding at once.
  virtual int queue_depth() const = 0;
};

// What a drive knows about itself and its clients do not.
struct DiskState {
  bool seeking_or_transferring = false;  // Read-ahead does not count: it yields to any command.
  int cached_writes = 0;                 // Acknowledged, and not yet on the media.
  int cylinder = 0;
};

class DeviceObserver {
 public:
  virtual ~DeviceObserver() = default;

  // May submit further requests.
  virtual void on_complete(Request& request) = 0;
  // Must not call back into the device.
  virtual void on_state(const DiskState& state) = 0;
};

}  // namespace prostore
