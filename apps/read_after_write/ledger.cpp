#include "apps/read_after_write/ledger.h"

#include "core/pages.h"

namespace prostore {
namespace {

constexpr Sectors kSlotSectors = to_sectors(kSlotSize);

}  // namespace

void Ledger::add(ClientId writer, Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  if (extent.empty()) {
    return;
  }
  supersede(extent);
  ++pending_.writes;
  pending_.bytes += extent.bytes();
  const auto write = std::make_shared<Write>(Write{extent.length});
  for (Lba next = start; next < extent.end(); next = next + kSlotSectors) {
    const Extent part = extent.intersection({next, kSlotSectors});
    const auto bytes = slice(data, start, part);
    Parcel& parcel = open_parcel(static_cast<int>((start - Lba{}) / lun_length_) + 1, writer);
    parcel.data = copy_of(bytes);
    append(parcel, part, write);
  }
}

// A write is held whole until it is acknowledged. A long one mostly repeats itself, as WRITE SAME
// and a simulation's writes do, so equal neighbours share their memory.
Copy Ledger::copy_of(std::span<const std::byte> bytes) {
  Copy copy = last_copy_.lock();
  if (!copy || copy->size() != bytes.size() ||
      std::memcmp(copy->data(), bytes.data(), bytes.size()) != 0) {
    copy = std::make_shared<std::vector<std::byte>>(bytes.begin(), bytes.end());
    last_copy_ = copy;
  }
  return copy;
}

Parcel& Ledger::open_parcel(int lun, ClientId writer) {
  const auto id = static_cast<ParcelId>(++last_parcel_);
  return parcels_.emplace(id, Parcel{id, lun, writer}).first->second;
}

void Ledger::append(Parcel& parcel, Extent extent, std::shared_ptr<Write> write) {
  entries_.assign(extent, {&parcel, extent.start - parcel.length, std::move(write)});
  parcel.extents.push_back(extent);
  parcel.length += extent.length;
  count(parcel, extent.length);
}

// A parcel is listed at its place, and on its shelf, while it has pending sectors.
void Ledger::count(Parcel& parcel, Sectors change) {
  parcel.pending += change;
  const auto list_in = [&parcel](std::set<ParcelId>& parcels) {
    if (parcel.pending > Sectors{}) {
      parcels.insert(parcel.id);
    } else {
      parcels.erase(parcel.id);
    }
  };
  list_in(at_[index(parcel.place)]);
  if (parcel.place == Parcel::Place::kDrive) {
    Shelf& shelf = shelves_[parcel.lun];
    list_in(shelf.parcels);
    shelf.pending += change;
    in_drive_ += change;
  }
}

void Ledger::move(Parcel& parcel, Parcel::Place place) {
  const Sectors pending = parcel.pending;
  count(parcel, Sectors{} - pending);
  parcel.place = place;
  count(parcel, pending);
}

void Ledger::release(Parcel& parcel, Sectors length) {
  count(parcel, Sectors{} - length);
  if (parcel.pending == Sectors{}) {
    parcels_.erase(ParcelId{parcel.id});
  }
}

// Only pending sectors count against the drive's room, so a parcel that has few left lets go of the
// others' memory.
void Ledger::supersede(Extent extent) {
  std::vector<ParcelId> touched;
  entries_.for_each(
      extent, [&touched](Extent, const Entry& entry) { touched.push_back(entry.parcel->id); });
  settle(extent, Fate::kSuperseded);
  for (const ParcelId id : touched) {
    Parcel* parcel = find(id);
    if (parcel != nullptr && parcel->place == Parcel::Place::kDrive &&
        parcel->pending * 2 < parcel->length) {
      gather(*parcel, pieces_of(*parcel));
    }
  }
}

// Makes the pieces all that the parcel has. They may be its own.
void Ledger::gather(Parcel& parcel, const std::vector<Piece>& pieces) {
  const auto data = std::make_shared<std::vector<std::byte>>();
  for (const Piece& piece : pieces) {
    const auto bytes = piece.parcel->bytes(piece.offset, piece.extent.length);
    data->insert(data->end(), bytes.begin(), bytes.end());
  }
  data->shrink_to_fit();
  parcel.data = data;
  parcel.extents.clear();
  parcel.length = {};
  for (const Piece& piece : pieces) {
    std::shared_ptr<Write> write;
    entries_.erase(piece.extent, [&write](Extent, const Entry& entry) { write = entry.write; });
    append(parcel, piece.extent, std::move(write));
    release(*piece.parcel, piece.extent.length);
  }
}

void Ledger::settle(Extent extent, Fate fate) {
  entries_.erase(extent, [&](Extent part, const Entry& entry) {
    release(*entry.parcel, part.length);
    pending_.bytes -= part.bytes();
    settled_[index(fate)].bytes += part.bytes();
    Write& write = *entry.write;
    write.fate = std::max(write.fate, fate);
    write.unsettled -= part.length;
    if (write.unsettled == Sectors{}) {
      --pending_.writes;
      ++settled_[index(write.fate)].writes;
    }
  });
}

void Ledger::settle(const Parcel& parcel, Fate fate) {
  for (const Piece& piece : pieces_of(parcel)) {
    settle(piece.extent, fate);
  }
}

std::vector<Ledger::Piece> Ledger::pieces_in(Extent extent) {
  std::vector<Piece> pieces;
  entries_.for_each(extent, [&pieces](Extent part, const Entry& entry) {
    pieces.push_back({part, entry.parcel, part.start - entry.origin});
  });
  return pieces;
}

std::vector<Ledger::Piece> Ledger::pieces_of(const Parcel& parcel) {
  std::vector<Piece> own;
  for (const Extent extent : parcel.extents) {
    std::ranges::copy_if(pieces_in(extent), std::back_inserter(own),
                         [&parcel](const Piece& piece) { return piece.parcel == &parcel; });
  }
  std::ranges::sort(own, {}, [](const Piece& piece) { return piece.extent.start; });
  return own;
}

Parcel* Ledger::find(ParcelId id) {
  const auto found = parcels_.find(id);
  return found == parcels_.end() ? nullptr : &found->second;
}

Parcel* Ledger::pack(int lun) {
  std::vector<Piece> pieces;
  Sectors room = kSlotSectors;
  const std::set<ParcelId>& shelf = shelves_[lun].parcels;
  for (auto id = shelf.begin(); id != shelf.end() && room > Sectors{}; ++id) {
    const Parcel& source = parcels_.at(*id);
    for (Piece piece : source.pinned() ? std::vector<Piece>{} : pieces_of(source)) {
      piece.extent.length = std::min(piece.extent.length, room);
      room -= piece.extent.length;
      if (!piece.extent.empty()) {
        pieces.push_back(piece);
      }
    }
  }
  if (pieces.empty()) {
    return nullptr;
  }
  Parcel& packed = open_parcel(lun, pieces.front().parcel->writer);
  gather(packed, pieces);
  return &packed;
}

}  // namespace prostore
