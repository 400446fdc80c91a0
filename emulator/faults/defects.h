#pragma once

#include "core/extent_set.h"
#include "core/store.h"
#include "emulator/faults/fault_plan.h"

namespace prostore {

// Sectors that have gone bad in service. As on a real drive, an unreadable one fails every read
// until it is written, and is then remapped to a spare; a remapped one holds its data, but far
// away.
class Defects final : public ForwardingStore {
 public:
  Defects(Store& sound, FaultPlan& plan) : ForwardingStore(sound), plan_(plan) {}

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;

  // Makes the sectors unreadable or remapped. `kind` must be kMediumError or kRemap.
  void add(FaultKind kind, Extent extent);

  // Adds a defect of that kind at one random sector of the request, if the plan says that one
  // strikes.
  void maybe_inject(FaultKind kind, Extent request);

  const ExtentSet& unreadable() const { return unreadable_; }
  const ExtentSet& remapped() const { return remapped_; }

 private:
  void remap(Extent extent);

  FaultPlan& plan_;
  ExtentSet unreadable_;
  ExtentSet remapped_;
};

}  // namespace prostore
