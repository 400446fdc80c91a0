#pragma once

#include <memory>

#include "emulator/array/member.h"
#include "emulator/array/replicas.h"
#include "emulator/array/shape.h"
#include "emulator/array/stripe.h"

namespace prostore::arrays {

// Gives a RAID 0 or RAID 5 over the first `depth` sectors of each column.
std::unique_ptr<Stripe> make_striped(ArrayKind level, std::vector<Space*> columns, Sectors unit,
                                     Sectors depth);

// Lays out PARAID's gears on the members (thesis 7.3.4.1, 7.4.2). The top gear's RAID has a column
// for each disk. If a disk can stop, its column also has a copy in the soft state of each gear that
// stops it. A gear's soft state is a RAID of the same level over the buckets on that gear's disks.
class Gears {
 public:
  Gears(Members& members, const ArrayConfig& config, Sectors length);

  Stripe& top() const { return *raids_.back(); }
  // The soft state of each low gear, and then the top gear's RAID.
  const std::vector<std::unique_ptr<Stripe>>& raids() const { return raids_; }
  // Maps a member's sector to its address in a column of the top gear. A sector of soft state maps
  // to the start of the band that it copies.
  Lba in_column(Lba lba) const;

  // Writes go to `gear` from now on. So do reads, except for what only `previous` has.
  void engage(int gear, int previous);
  // Gives how many sectors are out of date in the gear.
  Sectors stale(int gear) const;

  // Starts one step of bringing the gear up to date. Gives its length, or zero if nothing is stale.
  Sectors copy_into(int gear, const CopyStep& step);

 private:
  Space& add_slice(Space& whole, Slice::Pattern pattern) {
    return slices_.emplace_back(whole, pattern);
  }
  Space& native_part(Member& member);
  Slice::Pattern buckets_of(std::size_t gear) const;
  // A column's copies are in the order of the gears, and the last is on its own disk.
  static int copy_in(const Replicas& column, int gear) { return std::min(gear, column.size() - 1); }

  GearShape shape_;
  bool interleaved_;
  std::int64_t bands_;
  Lba soft_state_start_;
  std::deque<Slice> slices_;
  std::deque<Replicas> movable_columns_;
  std::vector<std::unique_ptr<Stripe>> raids_;
};

}  // namespace prostore::arrays
