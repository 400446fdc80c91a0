#pragma once

#include "core/extent_set.h"
#include "core/store.h"
#include "emulator/array/layout.h"

namespace prostore::arrays {

// An array's bytes as its clients see them, held in the RAM of its members. Copies and parity count
// against `limit`: a write that needs more memory than is left fails, and changes nothing.
class ArrayStore final : public Store {
 public:
  ArrayStore(Layout& layout, const Members& members, Bytes limit)
      : layout_(layout), members_(members), limit_(limit) {}

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;
  Bytes allocated() const override { return to_bytes(written_.length()); }
  double fill() const {
    return double(std::max(held(), allocated()).count()) / double(limit_.count());
  }
  bool read_only() const override { return false; }
  bool persistent() const override { return false; }
  IoStatus sync() override { return IoStatus::kOk; }

 private:
  Bytes held() const;
  bool has_room_for(Extent extent);

  Layout& layout_;
  const Members& members_;
  Bytes limit_;
  ExtentSet written_;  // Whole pages.
};

}  // namespace prostore::arrays
