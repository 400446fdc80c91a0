#include "emulator/faults/defects.h"

namespace prostore {
namespace {

// Of each kind. It bounds the memory that a rate can take.
constexpr std::size_t kMostDefects = 65'536;

}  // namespace

StoreStatus Defects::read(Lba start, std::span<std::byte> data) {
  return unreadable_.touches({start, to_sectors(size_of(data))}) ? StoreStatus::kIoError
                                                                 : inner().read(start, data);
}

StoreStatus Defects::write(Lba start, std::span<const std::byte> data) {
  const StoreStatus status = inner().write(start, data);
  if (status == StoreStatus::kOk) {
    unreadable_.for_each({start, to_sectors(size_of(data))}, [this](Extent part) {
      unreadable_.erase(part);
      remap(part);
    });
  }
  return status;
}

StoreStatus Defects::discard(Extent extent) {
  const StoreStatus status = inner().discard(extent);
  if (status == StoreStatus::kOk) {
    unreadable_.erase(extent);
  }
  return status;
}

void Defects::add(FaultKind kind, Extent extent) {
  plan_.record({kind, extent});
  (kind == FaultKind::kRemap ? remapped_ : unreadable_).add(extent);
}

void Defects::expose(FaultKind kind, Extent request) {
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
