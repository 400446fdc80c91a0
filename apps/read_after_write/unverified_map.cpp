#include "apps/read_after_write/unverified_map.h"

#include "core/pages.h"

namespace prostore {
namespace {

constexpr Sectors kSlotSectors = to_sectors(kSlotSize);

}  // namespace

void UnverifiedMap::add(ClientId writer, Lba start, std::span<const std::byte> data) {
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
    WriteCopy& copy = new_copy(static_cast<int>((start - Lba{}) / lun_length_) + 1, writer);
    copy.data = share(bytes);
    append(copy, part, write);
  }
}

// A write is held whole until it is acknowledged. A long one mostly repeats itself, as WRITE SAME
// and a simulation's writes do, so equal neighbours share their memory.
Copy UnverifiedMap::share(std::span<const std::byte> bytes) {
  Copy data = last_data_.lock();
  if (!data || data->size() != bytes.size() ||
      std::memcmp(data->data(), bytes.data(), bytes.size()) != 0) {
    data = std::make_shared<std::vector<std::byte>>(bytes.begin(), bytes.end());
    last_data_ = data;
  }
  return data;
}

WriteCopy& UnverifiedMap::new_copy(int lun, ClientId writer) {
  const auto id = static_cast<WriteCopyId>(++last_id_);
  return copies_.emplace(id, WriteCopy{id, lun, writer}).first->second;
}

void UnverifiedMap::append(WriteCopy& copy, Extent extent, std::shared_ptr<Write> write) {
  entries_.assign(extent, {&copy, extent.start - copy.length, std::move(write)});
  copy.extents.push_back(extent);
  copy.length += extent.length;
  count(copy, extent.length);
}

// A copy is listed in `at_` while it has pending sectors, and also in `by_lun_` if it is in the
// drive.
void UnverifiedMap::count(WriteCopy& copy, Sectors change) {
  copy.pending += change;
  const auto list_in = [&copy](std::set<WriteCopyId>& copies) {
    if (copy.pending > Sectors{}) {
      copies.insert(copy.id);
    } else {
      copies.erase(copy.id);
    }
  };
  list_in(at_[index(copy.place)]);
  if (copy.place == WriteCopy::Place::kDrive) {
    LunCopies& lun_copies = by_lun_[copy.lun];
    list_in(lun_copies.copies);
    lun_copies.pending += change;
    in_drive_ += change;
  }
}

void UnverifiedMap::move(WriteCopy& copy, WriteCopy::Place place) {
  const Sectors pending = copy.pending;
  count(copy, Sectors{} - pending);
  copy.place = place;
  count(copy, pending);
}

void UnverifiedMap::release(WriteCopy& copy, Sectors length) {
  count(copy, Sectors{} - length);
  if (copy.pending == Sectors{}) {
    copies_.erase(WriteCopyId{copy.id});
  }
}

// Only pending sectors count against the drive's cache, so a copy with few of them left is
// compacted to free the memory of the rest.
void UnverifiedMap::supersede(Extent extent) {
  std::vector<WriteCopyId> touched;
  entries_.for_each(extent,
                    [&touched](Extent, const Entry& entry) { touched.push_back(entry.copy->id); });
  settle(extent, Fate::kSuperseded);
  for (const WriteCopyId id : touched) {
    WriteCopy* copy = find(id);
    if (copy != nullptr && copy->place == WriteCopy::Place::kDrive &&
        copy->pending * 2 < copy->length) {
      gather(*copy, pieces_of(*copy));
    }
  }
}

// Replaces the contents of `copy` with the pieces, which may come from `copy` itself.
void UnverifiedMap::gather(WriteCopy& copy, const std::vector<Piece>& pieces) {
  const auto data = std::make_shared<std::vector<std::byte>>();
  for (const Piece& piece : pieces) {
    const auto bytes = piece.copy->bytes(piece.offset, piece.extent.length);
    data->insert(data->end(), bytes.begin(), bytes.end());
  }
  data->shrink_to_fit();
  copy.data = data;
  copy.extents.clear();
  copy.length = {};
  for (const Piece& piece : pieces) {
    std::shared_ptr<Write> write;
    entries_.erase(piece.extent, [&write](Extent, const Entry& entry) { write = entry.write; });
    append(copy, piece.extent, std::move(write));
    release(*piece.copy, piece.extent.length);
  }
}

void UnverifiedMap::settle(Extent extent, Fate fate) {
  entries_.erase(extent, [&](Extent part, const Entry& entry) {
    release(*entry.copy, part.length);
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

void UnverifiedMap::settle(const WriteCopy& copy, Fate fate) {
  for (const Piece& piece : pieces_of(copy)) {
    settle(piece.extent, fate);
  }
}

std::vector<UnverifiedMap::Piece> UnverifiedMap::pieces_in(Extent extent) {
  std::vector<Piece> pieces;
  entries_.for_each(extent, [&pieces](Extent part, const Entry& entry) {
    pieces.push_back({part, entry.copy, part.start - entry.origin});
  });
  return pieces;
}

std::vector<UnverifiedMap::Piece> UnverifiedMap::pieces_of(const WriteCopy& copy) {
  std::vector<Piece> own;
  for (const Extent extent : copy.extents) {
    std::ranges::copy_if(pieces_in(extent), std::back_inserter(own),
                         [&copy](const Piece& piece) { return piece.copy == &copy; });
  }
  std::ranges::sort(own, {}, [](const Piece& piece) { return piece.extent.start; });
  return own;
}

WriteCopy* UnverifiedMap::find(WriteCopyId id) {
  const auto found = copies_.find(id);
  return found == copies_.end() ? nullptr : &found->second;
}

WriteCopy* UnverifiedMap::pack(int lun) {
  std::vector<Piece> pieces;
  Sectors room = kSlotSectors;
  const std::set<WriteCopyId>& lun_copies = by_lun_[lun].copies;
  for (auto id = lun_copies.begin(); id != lun_copies.end() && room > Sectors{}; ++id) {
    const WriteCopy& source = copies_.at(*id);
    for (Piece piece : source.in_use() ? std::vector<Piece>{} : pieces_of(source)) {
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
  WriteCopy& packed = new_copy(lun, pieces.front().copy->writer);
  gather(packed, pieces);
  return &packed;
}

}  // namespace prostore
