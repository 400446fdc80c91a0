#pragma once

#include <deque>

#include "lab/sim/testbed/simulated_shim.h"
#include "lab/sim/testbed/testbed.h"

namespace prostore {

// An engine on a virtual clock.
class SimulatedTestbed final : public Testbed {
 public:
  // Throws InputError.
  explicit SimulatedTestbed(const EngineConfig& config)
      : engine_(clock_, config), shape_(DiskShape::of(engine_)) {}

  Clock& clock() override { return clock_; }
  const DiskShape& shape() const override { return shape_; }
  BlockLink& link(const std::string& client, int lun) override;
  Cache& shim(const std::string& client, int lun, const CacheConfig& config) override;
  Ports ports() override;
  std::unique_ptr<replay::Target> replay_target(const std::string& client, int lun) override;
  void run_until(const std::function<bool()>& done) override;
  void set(const Assignment& assignment) override { engine_.set(assignment); }
  nlohmann::ordered_json statistics() override;

  Engine& engine() { return engine_; }

 private:
  Clock clock_;
  Engine engine_;
  DiskShape shape_;
  std::deque<EngineLink> links_;
  std::deque<SimulatedShim> shims_;
};

}  // namespace prostore
