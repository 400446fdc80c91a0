#pragma once

#include "core/store.h"
#include "emulator/faults/fault_plan.h"

namespace prostore {

// A store whose writes can fail silently, in the three ways of thesis 5.6.1. Each reports success.
class FaultyStore final : public ForwardingStore {
 public:
  // A misdirected write stays in its LUN.
  FaultyStore(Store& sound, FaultPlan& plan, Sectors lun_length)
      : ForwardingStore(sound), plan_(plan), lun_length_(lun_length) {}

  IoStatus write(Lba start, std::span<const std::byte> data) override;

  bool armed() const { return plan_.any_armed(kKinds); }

 private:
  static constexpr std::array kKinds = {FaultKind::kLostWrite, FaultKind::kTornWrite,
                                        FaultKind::kMisdirectedWrite};

  Extent misdirected_extent(Extent write);

  FaultPlan& plan_;
  Sectors lun_length_;
};

}  // namespace prostore
