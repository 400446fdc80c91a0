#pragma once

#include <functional>
#include <memory>

#include "core/clock.h"
#include "core/device.h"

namespace prostore {

// A drive that can be made any number of times, as the members of an array are.
struct DeviceModel {
  DeviceIdentity identity;  // A profile's must have a capacity.
  std::function<std::unique_ptr<Device>(Clock&, DeviceObserver&)> make;

  // These are shown to users.
  std::string description;
  std::optional<Duration> mean_seek;
};

// A kind of medium. A profile names its kind as in <disk kind="hdd">. To add one, define a function
// that gives its DeviceKind, and register that in device_model.cpp.
struct DeviceKind {
  std::string_view name;

  // Reads a profile of this kind. Throws InputError with the file and line.
  DeviceModel (*load)(std::string_view xml, std::string_view file_name);
};

// Gives the model for a value of --disk. Throws InputError.
DeviceModel load_device_model(std::string_view disk);

// Gives the model of a profile of any kind. Throws InputError with the file and line.
DeviceModel load_device_model_from(std::string_view xml, std::string_view file_name);

}  // namespace prostore
