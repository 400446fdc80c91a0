#pragma once

#include <vector>

#include "core/extent_map.h"
#include "core/store.h"

namespace prostore {

// The media of a simulation, whose clients have no data. It keeps only a serial number for each
// sector, which takes little memory and is enough to detect a failed write.
class SyntheticStore final : public Store {
 public:
  // Gives data for a write, which is valid until the next call. With `distinct` it has a new serial
  // number. Otherwise it is all zeros, and takes no memory to store.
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
  ExtentMap<std::uint64_t> serials_;  // Sectors whose serial number is zero are left out.
  std::uint64_t last_serial_ = 0;
  std::vector<std::byte> synthetic_;
};

}  // namespace prostore
