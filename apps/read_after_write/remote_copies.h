#pragma once

#include "apps/read_after_write/unverified_map.h"
#include "monitors/actuator.h"

namespace prostore {

// Sends copies to shims, and gets them back (thesis 5.6.4). A copy goes only to a shim of its
// own LUN, and what comes back must match its checksums.
class RemoteCopies {
 public:
  // `on_moved` hears of each copy that has reached a shim or the drive, or is lost. It must not
  // call into the actuator.
  RemoteCopies(UnverifiedMap& unverified, Actuator& actuator,
               std::function<void(WriteCopy&)> on_moved);

  // Sends off the oldest slotful of a LUN that has one, and a shim to take it. False if none has.
  bool lend();
  // What a LUN's shims could still take, given time.
  Bytes room_for(int lun) const;
  // For a copy at a shim. False if that has fallen silent. If it has gone, the copy is lost.
  bool recall(WriteCopy& copy);

  std::int64_t lost() const { return lost_; }

 private:
  struct Room {
    std::vector<WriteCopyId> last_in;  // For each slot that has been used.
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
  std::map<ShimId, std::shared_ptr<Room>> rooms_;
  // A slot is not used again while a signal about it is open, even if its copy has gone.
  std::map<std::pair<ShimId, int>, std::shared_ptr<const Slot>> signalled_;
  std::int64_t lost_ = 0;
};

}  // namespace prostore
