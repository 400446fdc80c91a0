#include "apps/read_after_write/remote_copies.h"

namespace prostore {
namespace {

// Leaves a shim able to take other signals.
constexpr std::size_t kMostUnanswered = Actuator::kMaxUnanswered * 3 / 4;
constexpr std::size_t kMostRescued = 1_GiB / kSlotSize;

}  // namespace

RemoteCopies::RemoteCopies(UnverifiedMap& unverified, Actuator& actuator,
                           std::function<void(WriteCopy&)> on_moved)
    : unverified_(unverified), actuator_(actuator), on_moved_(std::move(on_moved)) {
  actuator.add_listener([this](const SignalEvent& event) { on_signal(event); });
}

std::int64_t RemoteCopies::free_slots(const Shim& shim) const {
  const auto room = rooms_.find(shim.id);
  const std::int64_t taken =
      room == rooms_.end() ? 0 : std::ssize(room->second->last_in) - std::ssize(room->second->free);
  const std::int64_t slots = std::min<std::int64_t>(shim.traits.keep_room / kSlotSize, kMostSlots);
  return shim.silent ? 0 : std::max<std::int64_t>(slots - taken, 0);
}

Bytes RemoteCopies::room_for(int lun) const {
  Bytes room;
  for (const auto& [id, shim] : actuator_.shims()) {
    room += shim.lun == lun ? kSlotSize * free_slots(shim) : Bytes{};
  }
  return room;
}

const Shim* RemoteCopies::shim_with_room(int lun) const {
  for (const auto& [id, shim] : actuator_.shims()) {
    if (shim.lun == lun && shim.unanswered.size() < kMostUnanswered && free_slots(shim) > 0) {
      return &shim;
    }
  }
  return nullptr;
}

std::shared_ptr<const Slot> RemoteCopies::take_slot(ShimId shim, WriteCopyId copy) {
  std::erase_if(rooms_,
                [this](const auto& room) { return !actuator_.shims().contains(room.first); });
  std::shared_ptr<SlotTable>& room = rooms_[shim];
  if (!room) {
    room = std::make_shared<SlotTable>();
  }
  if (room->free.empty()) {
    room->free.push_back(static_cast<int>(room->last_in.size()));
    room->last_in.emplace_back();
  }
  const int number = room->free.back();
  room->free.pop_back();
  room->last_in[number] = copy;
  return {new Slot{shim, number}, [room](const Slot* slot) {
            room->free.push_back(slot->number);
            delete slot;
          }};
}

bool RemoteCopies::offload() {
  const Shim* shim = nullptr;
  Sectors most = to_sectors(kSlotSize) - Sectors{1};
  for (const auto& [lun, lun_copies] : unverified_.by_lun()) {
    if (const Shim* able = lun_copies.pending > most ? shim_with_room(lun) : nullptr) {
      shim = able;
      most = lun_copies.pending;
    }
  }
  WriteCopy* copy = shim == nullptr ? nullptr : unverified_.pack(shim->lun);
  if (copy == nullptr) {
    return false;
  }
  copy->slot = take_slot(shim->id, copy->id);
  unverified_.move(*copy, WriteCopy::Place::kLeaving);
  signalled_[{shim->id, copy->slot->number}] = copy->slot;
  return actuator_.keep(shim->id, copy->slot->number, copy->data).has_value();
}

bool RemoteCopies::recall(WriteCopy& copy) {
  const Slot slot = *copy.slot;
  const auto shim = actuator_.shims().find(slot.shim);
  if (shim == actuator_.shims().end()) {
    on_returned(copy, nullptr);
  } else if (shim->second.silent) {
    return false;
  } else if (actuator_.recall(slot.shim, slot.number, copy.length)) {
    unverified_.move(copy, WriteCopy::Place::kReturning);
    signalled_[{slot.shim, slot.number}] = copy.slot;
  }
  return true;
}

WriteCopy* RemoteCopies::copy_in(ShimId shim, int slot) {
  const auto room = rooms_.find(shim);
  WriteCopy* copy = room != rooms_.end() && slot < std::ssize(room->second->last_in)
                        ? unverified_.find(room->second->last_in[slot])
                        : nullptr;
  return copy != nullptr && copy->slot ? copy : nullptr;
}

void RemoteCopies::on_signal(const SignalEvent& event) {
  if (!event.signal.names_slot() || event.type == SignalEvent::Type::kSent) {
    return;
  }
  WriteCopy* copy = copy_in(event.shim.id, event.signal.slot);
  if (event.type != SignalEvent::Type::kReturned) {
    signalled_.erase({event.shim.id, event.signal.slot});
  }
  const bool about_keep = event.signal.kind == SignalKind::kKeep;
  if (copy == nullptr || about_keep != (copy->place == WriteCopy::Place::kLeaving)) {
    return;
  }
  if (!about_keep && event.type == SignalEvent::Type::kExpired) {
    unverified_.move(*copy, WriteCopy::Place::kShim);  // The shim may only be slow.
  } else if (!about_keep) {
    on_returned(*copy, event.copy);  // If a RETURN ends before its data came, the copy is lost.
  } else if (event.done > Sectors{}) {
    copy->take_checksums();
    copy->data = nullptr;
    unverified_.move(*copy, WriteCopy::Place::kShim);
    on_moved_(*copy);
  } else {
    copy->slot = nullptr;
    unverified_.move(*copy, WriteCopy::Place::kDrive);
  }
}

void RemoteCopies::on_returned(WriteCopy& copy, const Copy& data) {
  const bool whole = data && size_of(*data) == to_bytes(copy.length) && copy.matches({}, *data);
  copy.data = whole ? data : nullptr;
  copy.slot = nullptr;
  lost_ += whole ? 0 : 1;
  const bool rescued = copy.place == WriteCopy::Place::kShim &&
                       unverified_.copies_at(WriteCopy::Place::kRescued).size() < kMostRescued;
  unverified_.move(copy, !whole    ? WriteCopy::Place::kLost
                         : rescued ? WriteCopy::Place::kRescued
                                   : WriteCopy::Place::kDrive);
  on_moved_(copy);
}

}  // namespace prostore
