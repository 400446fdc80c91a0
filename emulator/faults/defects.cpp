#include "emulator/faults/defects.h"

namespace prostore {
namespace {

// Limits the defects of each kind, so that a fault rate cannot use up memory.
constexpr std::size_t kMostDefects = 65'536;

}  // namespace

IoStatus Defects::read(Lba start, std::span<std::byte> data) {
  return unreadable_.touches({start, to_sectors(size_of(data))}) ? IoStatus::kIoError
                                                                 : inner().read(start, data);
}

IoStatus Defects::write(Lba start, std::span<const std::byte> data) {
  const IoStatus status = inner().write(start, data);
  if (status == IoStatus::kOk) {
    unreadable_.for_each({start, to_sectors(size_of(data))}, [this](Extent part) {
      unreadable_.erase(part);
      remap(part);
    });
  }
  return status;
}

IoStatus Defects::discard(Extent extent) {
  const IoStatus status = inner().discard(extent);
  if (status == IoStatus::kOk) {
    unreadable_.erase(extent);
  }
  return status;
}

void Defects::add(FaultKind kind, Extent extent) {
  plan_.record({kind, extent});
  (kind == FaultKind::kRemap ? remapped_ : unreadable_).add(extent);
}

void Defects::maybe_inject(FaultKind kind, Extent request) {
  const ExtentSet& known = kind == FaultKind::kRemap ? remapped_ : unreadable_;
  if (!request.empty() && known.runs() < kMostDefects && plan_.strikes(kind)) {
    add(kind, {request.start + Sectors{plan_.random().below(request.length.count())}, Sectors{1}});
  }
}

void Defects::remap(Extent extent) {
  if (remapped_.runs() < kMostDefects) {
    remapped_.add(extent);
  }
}

}  // namespace prostore
