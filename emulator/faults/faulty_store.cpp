#include "emulator/faults/faulty_store.h"

#include <vector>

#include "core/pages.h"

namespace prostore {
namespace {

// A misdirected write lands within a few tracks of its target.
constexpr Sectors kFarthestStray = to_sectors(4_MiB);

}  // namespace

// Gives where a misdirected write lands: nearby, clear of its target, on the side with more room.
// The extent is shorter than the write if the LUN has too little room.
Extent FaultyStore::misdirected_extent(Extent write) {
  const Sectors before = (write.start - Lba{}) % lun_length_;
  const Sectors after = lun_length_ - before - write.length;
  const Sectors room = std::max(before, after);
  const Sectors length = std::min(write.length, room);
  const Sectors gap =
      kPageSectors *
      plan_.random().below(std::min(room - length, kFarthestStray) / kPageSectors + 1);
  return {after >= before ? write.end() + gap : write.start - gap - length, length};
}

IoStatus FaultyStore::write(Lba start, std::span<const std::byte> data) {
  const std::optional<FaultKind> kind = data.empty() ? std::nullopt : plan_.choose(kKinds);
  if (!kind) {
    return inner().write(start, data);
  }
  const Extent extent{start, to_sectors(size_of(data))};
  Extent landed;
  if (kind == FaultKind::kMisdirectedWrite) {
    landed = misdirected_extent(extent);
  } else if (kind == FaultKind::kTornWrite) {
    landed = {start, Sectors{1 + plan_.random().below(extent.length.count() - 1)}};
  }
  plan_.record({*kind, extent, landed});

  std::vector<std::byte> written(data.begin(), data.begin() + landed.bytes().count());
  // A write of one sector tears in its middle.
  if (landed == extent) {
    inner().read(start, written);
    copy_bytes(data.first(data.size() / 2), written);
  }
  return written.empty() ? IoStatus::kOk : inner().write(landed.start, written);
}

}  // namespace prostore
