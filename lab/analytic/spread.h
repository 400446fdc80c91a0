#pragma once

#include <optional>

#include "core/request.h"
#include "emulator/array/shape.h"
#include "lab/analytic/setup.h"

namespace prostore::model {

// What one disk does for a request.
struct Piece {
  enum class Kind { kRead, kWrite, kUpdate };  // An update reads, and writes a rotation later.

  int disk = 0;
  Kind kind = Kind::kRead;
  Extent extent;
};

// Where a layout puts things. It takes two steps: the top gear's RAID level gives pieces of
// columns, and a gear gives each column's place on the disks that spin.
class Spread {
 public:
  explicit Spread(const Setup& setup);

  // A mirror's read goes to column `mirror`.
  std::vector<Piece> on_columns(Op op, Extent extent, int mirror) const;
  // Appends to `pieces`, and extends the last piece of a disk where the new one continues it.
  void on_disks(const Piece& column, int spinning, std::vector<Piece>& pieces) const;

 private:
  std::vector<Piece> stripe(int disks, Op op, Extent extent) const;
  void in_soft_state(const Piece& unit, int spinning, std::vector<Piece>& pieces) const;

  ArrayKind level_;
  bool interleaved_;
  int disks_;
  Sectors unit_;
  std::optional<GearShape> shape_;
  std::int64_t bands_ = 0;
  Lba soft_state_;
};

}  // namespace prostore::model
