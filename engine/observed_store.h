#pragma once

#include "core/store.h"
#include "engine/faults.h"
#include "monitors/opportunity_detector.h"

namespace prostore {

// The media as clients see it: the actuator hears of each write, for the sake of pushed copies,
// and the apps see all data pass.
class ObservedStore final : public ForwardingStore {
 public:
  ObservedStore(Faults& faults, Actuator& actuator, OpportunityDetector& detector)
      : ForwardingStore(faults.media()),
        faults_(faults),
        actuator_(actuator),
        detector_(detector) {}

  // Whose writes the next ones are.
  void act_for(ClientId client) { client_ = client; }

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;

 private:
  Faults& faults_;
  Actuator& actuator_;
  OpportunityDetector& detector_;
  ClientId client_{};
};

}  // namespace prostore
