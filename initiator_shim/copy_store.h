#pragma once

#include <map>
#include <memory>
#include <vector>

#include "initiator_shim/client_cache.h"
#include "initiator_shim/signal_link.h"

namespace prostore {

// Holds copies of unverified writes for the disk (thesis 5.6.4). The disk decides what goes in each
// slot, and the client never reads them.
class CopyStore {
 public:
  CopyStore(SignalLink& link, Bytes room) : link_(link), room_(room.round_down(kSlotSize)) {}

  Bytes room() const { return room_; }

  // Replaces whatever the slot held.
  void keep(int slot, Sectors length, ClientCache::Handled done);
  // Empties the slot.
  void give_back(int slot, ClientCache::Handled done);
  // Hands every copy back unasked, and has no room from then on.
  void close(Done done);

 private:
  using Copy = std::shared_ptr<std::vector<std::byte>>;

  SignalLink& link_;
  Bytes room_;
  std::map<int, Copy> slots_;
};

}  // namespace prostore
