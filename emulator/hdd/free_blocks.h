#pragma once

#include <optional>

#include "core/clock.h"
#include "core/device.h"
#include "emulator/hdd/bus.h"
#include "emulator/hdd/mechanics.h"

namespace prostore {

// Free-block scheduling inside a drive (thesis 2.4.1). While the head waits for a command's first
// sector it may visit other sectors, if the command then ends no later. This holds the requests
// that ride in such gaps, and plans each gap's detour.
class FreeBlocks final : private Gap {
 public:
  struct Detour {
    Op op;
    Extent extent;
    Sweep sweep;
    Request* request;  // Null: it is booked for a request that has yet to arrive.
  };

  // `give_up` gets each rider that has waited as long as it may, or for which no gap is to be
  // expected. `handling` is the controller's time for a request.
  FreeBlocks(Clock& clock, Mechanics& mechanics, const Bus& bus, Duration handling,
             std::function<void(Request&)> give_up);

  // Any other request has come.
  void on_command() { last_command_ = clock_.now(); }
  // Gives the time at which a booked detour serves the request. If none does, it waits for one.
  std::optional<Instant> add(Request& request, Instant ready);
  // Moves the head through a detour ahead of `command`, if a rider fits or `observer` books one.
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

  // Of the gap that is being planned.
  const HeadAccess* command_ = nullptr;
  std::optional<Instant> end_alone_;
  std::optional<HeadAccess> chosen_;
};

}  // namespace prostore
