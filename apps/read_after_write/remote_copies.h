#pragma once

#include "apps/read_after_write/unverified_map.h"
#include "monitors/actuator.h"

namespace prostore {

// Sends copies to shims, and gets them back (thesis 5.6.4). A copy goes only to a shim of its
// own LUN, and what comes back must match its checksums.
class RemoteCopies {
 public:
  // `on_moved` is called for each copy that has reached a shim, has come back, or is lost. It may
  // run inside the actuator, so it must not call the actuator.
  RemoteCopies(UnverifiedMap& unverified, Actuator& actuator,
               std::function<void(WriteCopy&)> on_moved);

  // Packs one slot's worth of a LUN's oldest sectors into a copy, and offers it to a shim. Gives
  // false if no LUN has both that much data and a shim with room.
  bool offload();
  // Gives the total size of the free slots at the LUN's responsive shims.
  Bytes room_for(int lun) const;
  // Asks for a copy that is at a shim. Gives false if the shim has stopped answering. If the shim
  // has disconnected, the copy is marked lost inside this call, and the result is true.
  bool recall(WriteCopy& copy);

  std::int64_t lost() const { return lost_; }

 private:
  struct SlotTable {
    // The copy that was last put in each slot that has been used.
    std::vector<WriteCopyId> last_in;
    std::vector<int> free;
  };

  std::int64_t free_slots(const Shim& shim) const;
  const Shim* shim_with_room(int lun) const;
  std::shared_ptr<const Slot> take_slot(ShimId shim, WriteCopyId copy);
  WriteCopy* copy_in(ShimId shim, int slot);
  void on_signal(const SignalEvent& event);
  void on_returned(WriteCopy& copy, const Copy& data);

  UnverifiedMap& unverified_;
  Actuator& actuator_;
  std::function<void(WriteCopy&)> on_moved_;
  std::map<ShimId, std::shared_ptr<SlotTable>> rooms_;
  // A slot is not used again while a signal about it is open, even if its copy has gone.
  std::map<std::pair<ShimId, int>, std::shared_ptr<const Slot>> signalled_;
  std::int64_t lost_ = 0;
};

}  // namespace prostore
