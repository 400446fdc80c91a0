#include "emulator/array/array_store.h"

#include "core/pages.h"

namespace prostore::arrays {

// Zeros count as they do on a single disk, though the members keep none.
Bytes ArrayStore::memory() const {
  Bytes held;
  for (const Member& member : members_) {
    held += member.memory();
  }
  return std::max(held, allocated());
}

StoreStatus ArrayStore::read(Lba start, std::span<std::byte> data) {
  layout_.read(start, data);
  return StoreStatus::kOk;
}

StoreStatus ArrayStore::write(Lba start, std::span<const std::byte> data) {
  const Extent pages = pages_around({start, to_sectors(size_of(data))});
  Bytes fresh = pages.bytes();
  written_.for_each(pages, [&fresh](Extent part) { fresh -= part.bytes(); });
  if (fresh > Bytes{} && memory() + fresh > limit_) {
    return StoreStatus::kNoSpace;
  }
  written_.add(pages);
  layout_.write(start, data);
  return StoreStatus::kOk;
}

StoreStatus ArrayStore::discard(Extent extent) {
  written_.for_each(extent, [this](Extent part) { layout_.discard(part); });
  written_.erase(pages_inside(extent));
  return StoreStatus::kOk;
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
