#pragma once

#include <map>
#include <set>

#include "apps/read_after_write/write_copy.h"
#include "core/extent_map.h"

namespace prostore {

// How a sector stops being unverified. If a write's sectors end differently, the write is counted
// under whichever of their fates comes last in this list.
enum class Fate { kSuperseded, kVerified, kRepaired, kDropped, kUnrepairable };

// Records which sectors are unverified, and owns the WriteCopy that holds the good data of each. A
// sector belongs only to the copy of its newest write. A copy is destroyed when its last sector is
// settled.
class UnverifiedMap {
 public:
  // Unverified sectors that lie side by side in a copy.
  struct Piece {
    Extent extent;
    WriteCopy* copy;
    Sectors offset;
  };
  struct Total {
    std::int64_t writes = 0;
    Bytes bytes;
  };
  // The copies of one LUN in Place::kDrive.
  struct LunCopies {
    std::set<WriteCopyId> copies;
    Sectors pending;
  };

  explicit UnverifiedMap(Sectors lun_length) : lun_length_(lun_length) {}

  // Copies a write's data, and marks its sectors unverified. Earlier writes to them are superseded.
  void add(ClientId writer, Lba start, std::span<const std::byte> data);

  // Settles the sectors as kSuperseded, and frees the memory of copies that are now mostly settled.
  void supersede(Extent extent);

  // These end the wait for verification, and count the sectors under `fate`. They destroy any copy
  // that has no unverified sectors left.
  void settle(Extent extent, Fate fate);
  void settle(const WriteCopy& copy, Fate fate);

  // These give pieces in ascending order. A piece's `copy` is valid until the piece is settled, and
  // its `offset` until the next call of `add`, `supersede` or `pack`.
  std::vector<Piece> pieces_in(Extent extent);
  std::vector<Piece> pieces_of(const WriteCopy& copy);
  Extent first_part_in(Extent extent) const { return entries_.first_part_in(extent); }

  // Gives null if the copy no longer exists.
  WriteCopy* find(WriteCopyId id);

  // Moves up to a slot's worth of the LUN's oldest sectors in the drive's cache into one new copy,
  // and gives that copy. It skips copies that are `in_use`, and gives null if there are no others.
  WriteCopy* pack(int lun);
  void move(WriteCopy& copy, WriteCopy::Place place);

  const std::map<int, LunCopies>& by_lun() const { return by_lun_; }
  // Gives the copies that are in that place, oldest first.
  const std::set<WriteCopyId>& copies_at(WriteCopy::Place place) const { return at_[index(place)]; }
  Bytes in_drive() const { return to_bytes(in_drive_); }

  const Total& pending() const { return pending_; }
  const Total& settled(Fate fate) const { return settled_[index(fate)]; }

 private:
  struct Write {
    Sectors unsettled;
    Fate fate = Fate::kSuperseded;
  };
  struct Entry {
    WriteCopy* copy;
    Lba origin;  // A sector's offset in the copy is its distance from here.
    std::shared_ptr<Write> write;
  };

  static std::size_t index(auto enumerator) { return static_cast<std::size_t>(enumerator); }
  Copy share(std::span<const std::byte> bytes);
  WriteCopy& new_copy(int lun, ClientId writer);
  void append(WriteCopy& copy, Extent extent, std::shared_ptr<Write> write);
  void gather(WriteCopy& copy, const std::vector<Piece>& pieces);
  void count(WriteCopy& copy, Sectors change);
  void release(WriteCopy& copy, Sectors length);

  Sectors lun_length_;
  ExtentMap<Entry> entries_;
  std::map<WriteCopyId, WriteCopy> copies_;
  std::uint64_t last_id_ = 0;
  Copy::weak_type last_data_;
  std::array<std::set<WriteCopyId>, 6> at_;  // By place.
  std::map<int, LunCopies> by_lun_;
  Sectors in_drive_;
  Total pending_;
  std::array<Total, 5> settled_;  // By fate.
};

}  // namespace prostore
