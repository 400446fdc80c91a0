#pragma once

#include <vector>

#include "core/extent_map.h"
#include "core/store.h"

namespace prostore {

// The media of a simulation, whose clients have no data. Of each sector it keeps a serial number
// alone, which takes little memory and is enough for a write that failed to be noticed.
class SyntheticStore final : public Store {
 public:
  // Data that it can hold. If it need not differ from what it replaces, it takes no memory.
  std::span<const std::byte> synthesize(Sectors length, bool distinct);

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;

  Run first_run(Extent extent) override { return {extent.length, true}; }
  Bytes allocated() const override { return {}; }
  bool read_only() const override { return false; }
  bool persistent() const override { return false; }
  IoStatus sync() override { return IoStatus::kOk; }

 private:
  ExtentMap<std::uint64_t> serials_;  // Without the zeros.
  std::uint64_t last_serial_ = 0;
  std::vector<std::byte> synthetic_;
};

}  // namespace prostore
