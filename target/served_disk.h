#pragma once

#include <memory>

#include "core/disk_identity.h"
#include "core/store.h"
#include "engine/engine.h"
#include "os/event_loop.h"
#include "target/lateness.h"
#include "target/target_config.h"
#include "target/timeline_recorder.h"
#include "target/traffic_recorder.h"

namespace prostore {

class DirectStore;

// What a LUN tells initiators about itself.
struct LunDescription {
  std::string product;
  // It differs between LUNs, and lasts as long as their data can.
  std::uint64_t serial;
  int rotation_rate;  // As SBC-3 encodes it; see store_traits.h.
  bool thin;          // Whether UNMAP can free space.
  bool read_only;
};

// An engine and the store that holds its bytes.
class ServedDisk {
 public:
  // Throws InputError or Failure.
  ServedDisk(EventLoop& loop, TargetConfig config);
  ~ServedDisk();

  Engine& engine() { return engine_; }
  Store& store();  // Access through this bypasses the faults and the apps.
  bool is_real_device() const { return device_store_ != nullptr; }

  // Gives the smallest block size that a LUN of this disk can have.
  Bytes block_size() const;
  DiskIdentity identity(int lun) const;
  LunDescription describe(int lun);
  const TargetConfig& config() const { return config_; }
  Lateness& lateness() { return lateness_; }
  TrafficRecorder& recorder() { return recorder_; }
  TimelineRecorder& timeline() { return timeline_; }

  // Gives the configuration as a file, with the tunables' present values.
  std::string config_xml() const { return config_.to_xml(engine_.tunables()); }

 private:
  DeviceModel model(EventLoop& loop);

  std::unique_ptr<DirectStore> device_store_;
  TargetConfig config_;
  Engine engine_;
  std::unique_ptr<Store> store_;  // Null with a device.
  DiskIdentity identity_;
  Lateness lateness_;
  TrafficRecorder recorder_;
  TimelineRecorder timeline_;
};

}  // namespace prostore
