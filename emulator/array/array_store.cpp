#include "emulator/array/array_store.h"

#include "core/pages.h"

namespace prostore::arrays {

Bytes ArrayStore::held() const {
  Bytes all;
  for (const Member& member : members_) {
    all += member.memory();
  }
  return all;
}

// Members do not store zeros, so overwriting zeros takes new memory. Written zeros still count once
// against the limit, as they do on a single disk.
bool ArrayStore::has_room_for(Extent extent) {
  const Extent pages = pages_around(extent);
  const Bytes room = std::max(limit_ - held(), Bytes{});
  Bytes fresh = pages.bytes();
  written_.for_each(pages, [&fresh](Extent part) { fresh -= part.bytes(); });
  Bytes blank;
  if (pages.bytes() * layout_.copies() > room) {
    for (PageNumber page = page_of(pages.start); page < page_after(pages); ++page) {
      blank += layout_.blank(extent_of(page).intersection(extent)) ? kPageSize : Bytes{};
    }
  }
  return allocated() + fresh <= limit_ && blank * layout_.copies() <= room;
}

IoStatus ArrayStore::read(Lba start, std::span<std::byte> data) {
  layout_.read(start, data);
  return IoStatus::kOk;
}

IoStatus ArrayStore::write(Lba start, std::span<const std::byte> data) {
  const Extent extent{start, to_sectors(size_of(data))};
  if (!has_room_for(extent)) {
    return IoStatus::kNoSpace;
  }
  written_.add(pages_around(extent));
  layout_.write(start, data);
  return IoStatus::kOk;
}

IoStatus ArrayStore::discard(Extent extent) {
  if (layout_.needs_every_discard()) {
    layout_.discard(extent);
  } else {
    written_.for_each(extent, [this](Extent part) { layout_.discard(part); });
  }
  written_.erase(pages_inside(extent));
  return IoStatus::kOk;
}

Store::Run ArrayStore::first_run(Extent extent) {
  const Extent first = written_.first_in(extent);
  if (first.empty()) {
    return {extent.length, false};
  }
  return first.start == extent.start ? Run{first.length, true}
                                     : Run{first.start - extent.start, false};
}

}  // namespace prostore::arrays
