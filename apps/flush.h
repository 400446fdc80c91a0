#pragma once

#include <optional>

#include "apps/app.h"

namespace prostore {

// Opportunistic flushing (thesis 3.1, 5.5). Asks clients for dirty data while the disk has nothing
// better to do, so that their periodic write-back finds little left and never queues ahead of a
// read. Each pull is sized to end before the idle period does.
class OpportunisticFlush final : public App {
 public:
  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override { return {{"pulls", pulls_}}; }
  void on_idle(const IdlePeriod& idle, Actuator& actuator) override;

 private:
  std::optional<ShimId> next_with_dirty_data(const IdlePeriod& idle,
                                             const Actuator& actuator) const;

  bool predict_ = true;
  Bytes pull_size_ = 16_MiB;
  int pull_writes_ = 64;
  ShimId last_pulled_{};
  std::int64_t pulls_ = 0;
};

}  // namespace prostore
