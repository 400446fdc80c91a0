#include "apps/read_after_write/depot.h"

namespace prostore {
namespace {

// Leaves a shim able to take other signals.
constexpr std::size_t kMostUnanswered = Actuator::kMaxUnanswered * 3 / 4;
constexpr std::size_t kMostRescued = 1_GiB / kSlotSize;

}  // namespace

Depot::Depot(Ledger& ledger, Actuator& actuator, std::function<void(Parcel&)> on_moved)
    : ledger_(ledger), actuator_(actuator), on_moved_(std::move(on_moved)) {
  actuator.add_listener([this](const SignalEvent& event) { on_signal(event); });
}

std::int64_t Depot::free_slots(const Shim& shim) const {
  const auto room = rooms_.find(shim.id);
  const std::int64_t taken =
      room == rooms_.end() ? 0 : std::ssize(room->second->last_in) - std::ssize(room->second->free);
  const std::int64_t slots = std::min<std::int64_t>(shim.traits.keep_room / kSlotSize, kMostSlots);
  return shim.silent ? 0 : std::max<std::int64_t>(slots - taken, 0);
}

Bytes Depot::room_for(int lun) const {
  Bytes room;
  for (const auto& [id, shim] : actuator_.shims()) {
    room += shim.lun == lun ? kSlotSize * free_slots(shim) : Bytes{};
  }
  return room;
}

const Shim* Depot::shim_with_room(int lun) const {
  for (const auto& [id, shim] : actuator_.shims()) {
    if (shim.lun == lun && shim.unanswered.size() < kMostUnanswered && free_slots(shim) > 0) {
      return &shim;
    }
  }
  return nullptr;
}

std::shared_ptr<const Slot> Depot::take_slot(ShimId shim, ParcelId parcel) {
  std::erase_if(rooms_,
                [this](const auto& room) { return !actuator_.shims().contains(room.first); });
  std::shared_ptr<Room>& room = rooms_[shim];
  if (!room) {
    room = std::make_shared<Room>();
  }
  if (room->free.empty()) {
    room->free.push_back(static_cast<int>(room->last_in.size()));
    room->last_in.emplace_back();
  }
  const int number = room->free.back();
  room->free.pop_back();
  room->last_in[number] = parcel;
  return {new Slot{shim, number}, [room](const Slot* slot) {
            room->free.push_back(slot->number);
            delete slot;
          }};
}

bool Depot::lend() {
  const Shim* shim = nullptr;
  Sectors most = to_sectors(kSlotSize) - Sectors{1};
  for (const auto& [lun, shelf] : ledger_.shelves()) {
    if (const Shim* able = shelf.pending > most ? shim_with_room(lun) : nullptr) {
      shim = able;
      most = shelf.pending;
    }
  }
  Parcel* parcel = shim == nullptr ? nullptr : ledger_.pack(shim->lun);
  if (parcel == nullptr) {
    return false;
  }
  parcel->slot = take_slot(shim->id, parcel->id);
  ledger_.move(*parcel, Parcel::Place::kLeaving);
  signalled_[{shim->id, parcel->slot->number}] = parcel->slot;
  return actuator_.keep(shim->id, parcel->slot->number, parcel->data).has_value();
}

bool Depot::recall(Parcel& parcel) {
  const Slot slot = *parcel.slot;
  const auto shim = actuator_.shims().find(slot.shim);
  if (shim == actuator_.shims().end()) {
    on_returned(parcel, nullptr);
  } else if (shim->second.silent) {
    return false;
  } else if (actuator_.recall(slot.shim, slot.number, parcel.length)) {
    ledger_.move(parcel, Parcel::Place::kReturning);
    signalled_[{slot.shim, slot.number}] = parcel.slot;
  }
  return true;
}

Parcel* Depot::parcel_in(ShimId shim, int slot) {
  const auto room = rooms_.find(shim);
  Parcel* parcel = room != rooms_.end() && slot < std::ssize(room->second->last_in)
                       ? ledger_.find(room->second->last_in[slot])
                       : nullptr;
  return parcel != nullptr && parcel->slot ? parcel : nullptr;
}

void Depot::on_signal(const SignalEvent& event) {
  if (!event.signal.names_slot() || event.type == SignalEvent::Type::kSent) {
    return;
  }
  Parcel* parcel = parcel_in(event.shim.id, event.signal.slot);
  if (event.type != SignalEvent::Type::kReturned) {
    signalled_.erase({event.shim.id, event.signal.slot});
  }
  const bool about_keep = event.signal.kind == SignalKind::kKeep;
  if (parcel == nullptr || about_keep != (parcel->place == Parcel::Place::kLeaving)) {
    return;
  }
  if (!about_keep && event.type == SignalEvent::Type::kExpired) {
    ledger_.move(*parcel, Parcel::Place::kShim);  // The shim may only be slow.
  } else if (!about_keep) {
    on_returned(*parcel, event.copy);  // A RETURN that ends with the parcel away has brought none.
  } else if (event.done > Sectors{}) {
    parcel->take_checksums();
    parcel->data = nullptr;
    ledger_.move(*parcel, Parcel::Place::kShim);
    on_moved_(*parcel);
  } else {
    parcel->slot = nullptr;
    ledger_.move(*parcel, Parcel::Place::kDrive);
  }
}

void Depot::on_returned(Parcel& parcel, const Copy& copy) {
  const bool whole = copy && size_of(*copy) == to_bytes(parcel.length) && parcel.matches({}, *copy);
  parcel.data = whole ? copy : nullptr;
  parcel.slot = nullptr;
  lost_ += whole ? 0 : 1;
  const bool rescued = parcel.place == Parcel::Place::kShim &&
                       ledger_.parcels_at(Parcel::Place::kRescued).size() < kMostRescued;
  ledger_.move(parcel, !whole    ? Parcel::Place::kLost
                       : rescued ? Parcel::Place::kRescued
                                 : Parcel::Place::kDrive);
  on_moved_(parcel);
}

}  // namespace prostore
