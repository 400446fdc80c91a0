#pragma once

#include <map>
#include <memory>
#include <vector>

#include "initiator_shim/client_cache.h"
#include "initiator_shim/signal_link.h"

namespace prostore {

// Holds copies of writes that the disk has not yet verified, on the disk's behalf (thesis 5.6.4).
// The disk decides what goes into each numbered slot, and the client never uses the data itself.
class CopyStore {
 public:
  CopyStore(SignalLink& link, Bytes room) : link_(link), room_(room.round_down(kSlotSize)) {}

  Bytes room() const { return room_; }

  // Handles a KEEP: fetches a copy from the target into `slot`, replacing what the slot held.
  // `done` gets `length`, or zero if the copy does not fit, the fetch fails or the store is closed.
  void keep(int slot, Sectors length, ClientCache::Handled done);
  // Handles a RETURN: sends the slot's copy to the target and empties the slot. `done` gets the
  // copy's length, or zero if the slot was empty or the transfer fails.
  void give_back(int slot, ClientCache::Handled done);
  // Sends every copy back to the target, and refuses all later KEEPs. `done` gets the first error.
  void close(Done done);

 private:
  using Copy = std::shared_ptr<std::vector<std::byte>>;

  SignalLink& link_;
  Bytes room_;
  std::map<int, Copy> slots_;
};

}  // namespace prostore
