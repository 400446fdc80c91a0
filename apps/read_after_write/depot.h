#pragma once

#include "apps/read_after_write/ledger.h"
#include "monitors/actuator.h"

namespace prostore {

// Sends parcels to shims, and gets them back (thesis 5.6.4). A parcel goes only to a shim of its
// own LUN, and what comes back must match its checksums.
class Depot {
 public:
  // `on_back` hears of each parcel that has come back, or never will. It must not call into the
  // actuator.
  Depot(Ledger& ledger, Actuator& actuator, std::function<void(Parcel&)> on_back);

  // Sends off the oldest sectors of the LUN with most in the drive, among those whose shims have
  // room. False if it cannot.
  bool lend();
  // For a parcel at a shim. It is lost at once if that has gone or fallen silent.
  void recall(Parcel& parcel);

  std::int64_t lost() const { return lost_; }

 private:
  struct Room {
    std::vector<ParcelId> last_in;  // For each slot that has been used.
    std::vector<int> free;
  };

  const Shim* shim_with_room(int lun);
  std::shared_ptr<const Slot> take_slot(ShimId shim, ParcelId parcel);
  Parcel* parcel_in(ShimId shim, int slot);
  void on_signal(const SignalEvent& event);
  void on_returned(Parcel& parcel, const Copy& copy);

  Ledger& ledger_;
  Actuator& actuator_;
  std::function<void(Parcel&)> on_back_;
  std::map<ShimId, std::shared_ptr<Room>> rooms_;
  // A slot is not used again while a signal about it is open, even if its parcel has gone.
  std::map<std::pair<ShimId, int>, std::shared_ptr<const Slot>> signalled_;
  std::int64_t lost_ = 0;
};

}  // namespace prostore
