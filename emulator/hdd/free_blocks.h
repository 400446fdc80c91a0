#pragma once

#include <optional>

#include "core/clock.h"
#include "core/device.h"
#include "emulator/hdd/bus.h"
#include "emulator/hdd/mechanics.h"

namespace prostore {

// Free-block scheduling inside a drive (thesis 2.4.1). While the head waits for a command's first
// sector, it may make a detour to other sectors, if the command then ends no later. This class
// holds the free-block requests that wait for such a gap, and plans each gap's detour.
class FreeBlocks final : private Gap {
 public:
  struct Detour {
    Op op;
    Extent extent;
    Sweep sweep;
    Request* request;  // Null: it is booked for a request that has yet to arrive.
  };

  // `give_up` is called from a timer for each free-block request that has reached its deadline, or
  // for which no gap is expected because commands have stopped. `handling` is the controller's time
  // for a request.
  FreeBlocks(Clock& clock, Mechanics& mechanics, const Bus& bus, Duration handling,
             std::function<void(Request&)> give_up);

  // Call when any request that is not a free-block request arrives.
  void on_command() { last_command_ = clock_.now(); }
  // Takes a free-block request. If a booked detour serves it, gives the time at which that ends.
  // Otherwise gives nothing, and the request waits for a gap.
  std::optional<Instant> add(Request& request, Instant ready);
  // Moves the head through a detour ahead of `command`, if a waiting request fits in the gap or
  // `observer` books it. Gives the detour, or nothing if there is none.
  std::optional<Detour> take_detour(const HeadAccess& command, DeviceObserver& observer);

 private:
  struct Waiting {
    Request* request;
    Instant ready;
  };
  struct Booking {
    Op op;
    Extent extent;
    Instant first_sector;
    Instant end;
  };

  bool book(Op op, Extent extent, Duration lead) override;
  bool booked() const override { return chosen_.has_value(); }
  bool choose_if_free(Op op, Extent extent, Instant earliest);
  void review();

  Clock& clock_;
  Mechanics& mechanics_;
  const Bus& bus_;
  Duration handling_;
  std::function<void(Request&)> give_up_;
  std::vector<Waiting> waiting_;  // Oldest first.
  std::optional<Booking> booking_;
  Instant last_command_;
  Timer timer_;

  // These describe the gap that is being planned.
  const HeadAccess* command_ = nullptr;
  std::optional<Instant> end_alone_;
  std::optional<HeadAccess> chosen_;
};

}  // namespace prostore
