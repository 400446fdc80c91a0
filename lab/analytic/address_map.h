#pragma once

#include <optional>

#include "core/request.h"
#include "emulator/array/shape.h"
#include "lab/analytic/setup.h"

namespace prostore::model {

// The part of a request that falls on one disk.
struct Piece {
  // kUpdate is a read-modify-write: it reads, and writes the same sectors a rotation later.
  enum class Kind { kRead, kWrite, kUpdate };

  int disk = 0;
  Kind kind = Kind::kRead;
  Extent extent;
};

// Maps the array's addresses to disks, in two steps. First, the RAID level splits a request over
// columns, where a column is what one disk holds when all disks spin. Then the current gear decides
// where each column's data lies on the disks that are spinning.
class AddressMap {
 public:
  explicit AddressMap(const Setup& setup);

  // The first step: returns a request's pieces, parity included, with the column in `Piece::disk`.
  // In RAID 1, a read goes to column `mirror`.
  std::vector<Piece> on_columns(Op op, Extent extent, int mirror) const;
  // The second step: appends to `pieces` the commands that serve `column` when `spinning` disks
  // spin. A command that continues the last one on its disk is merged into it.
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
