#pragma once

#include <memory>

#include "core/store.h"
#include "engine/engine.h"
#include "target/lateness.h"
#include "target/target_config.h"

namespace prostore {

// An engine and the store that holds its bytes.
class ServedDisk {
 public:
  // Throws InputError or Failure.
  ServedDisk(Clock& clock, TargetConfig config);

  Engine& engine() { return engine_; }
  Store& store() { return *store_; }  // Below the engine, and so below faults and apps.
  const TargetConfig& config() const { return config_; }
  Lateness& lateness() { return lateness_; }

  // With the tunables as they are now.
  std::string config_xml() const { return config_.to_xml(engine_.tunables()); }

 private:
  TargetConfig config_;
  Engine engine_;
  std::unique_ptr<Store> store_;
  Lateness lateness_;
};

}  // namespace prostore
