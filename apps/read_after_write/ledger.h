#pragma once

#include <map>
#include <set>

#include "apps/read_after_write/parcel.h"
#include "core/extent_map.h"

namespace prostore {

// How a sector's wait for verification ends. A write is counted under the last of these that any of
// its sectors met.
enum class Fate { kSuperseded, kVerified, kRepaired, kDropped, kUnrepairable };

// Which sectors are unverified, and which parcel has the good copy of each. A sector is in the
// parcel of its newest write alone, and a parcel goes with its last sector.
class Ledger {
 public:
  // Unverified sectors that lie side by side in a parcel.
  struct Piece {
    Extent extent;
    Parcel* parcel;
    Sectors offset;
  };
  struct Total {
    std::int64_t writes = 0;
    Bytes bytes;
  };
  // The parcels of one LUN in Place::kDrive.
  struct Shelf {
    std::set<ParcelId> parcels;
    Sectors pending;
  };

  explicit Ledger(Sectors lun_length) : lun_length_(lun_length) {}

  void add(ClientId writer, Lba start, std::span<const std::byte> data);
  void supersede(Extent extent);
  void settle(Extent extent, Fate fate);
  void settle(const Parcel& parcel, Fate fate);

  // In ascending order. A piece's parcel lasts until the piece is settled, and its offset until
  // the next write or packing.
  std::vector<Piece> pieces_in(Extent extent);
  std::vector<Piece> pieces_of(const Parcel& parcel);
  Extent first_part_in(Extent extent) const { return entries_.first_part_in(extent); }
  Parcel* find(ParcelId id);

  // Gathers the oldest sectors that are not pinned from a LUN's shelf into one new parcel. Null if
  // there are none.
  Parcel* pack(int lun);
  void move(Parcel& parcel, Parcel::Place place);

  const std::map<int, Shelf>& shelves() const { return shelves_; }
  // Oldest first.
  const std::set<ParcelId>& parcels_at(Parcel::Place place) const { return at_[index(place)]; }
  Bytes in_drive() const { return to_bytes(in_drive_); }

  const Total& pending() const { return pending_; }
  const Total& settled(Fate fate) const { return settled_[index(fate)]; }

 private:
  struct Write {
    Sectors unsettled;
    Fate fate = Fate::kSuperseded;
  };
  struct Entry {
    Parcel* parcel;
    Lba origin;  // A sector's offset in the parcel is its distance from here.
    std::shared_ptr<Write> write;
  };

  static std::size_t index(auto enumerator) { return static_cast<std::size_t>(enumerator); }
  Copy copy_of(std::span<const std::byte> bytes);
  Parcel& open_parcel(int lun, ClientId writer);
  void append(Parcel& parcel, Extent extent, std::shared_ptr<Write> write);
  void gather(Parcel& parcel, const std::vector<Piece>& pieces);
  void count(Parcel& parcel, Sectors change);
  void release(Parcel& parcel, Sectors length);

  Sectors lun_length_;
  ExtentMap<Entry> entries_;
  std::map<ParcelId, Parcel> parcels_;
  std::uint64_t last_parcel_ = 0;
  Copy::weak_type last_copy_;
  std::array<std::set<ParcelId>, 6> at_;  // By place.
  std::map<int, Shelf> shelves_;
  Sectors in_drive_;
  Total pending_;
  std::array<Total, 5> settled_;  // By fate.
};

}  // namespace prostore
