// The parts of a device that only some devices have.
#pragma once

#include <span>

#include "core/request.h"

namespace prostore {

// The layout of a device's sectors on its media, and the contents of its read buffer.
class Tracks {
 public:
  virtual ~Tracks() = default;

  // Gives the consecutive sectors that share a track with `lba`, or none if it is on no track.
  virtual Extent track_at(Lba lba) const = 0;

  // Gives what each segment of the track buffer holds. The last is the next to be evicted.
  virtual std::span<const Extent> buffer_segments() const = 0;
};

// A head that can be moved ahead of the next command.
class Arm {
 public:
  virtual ~Arm() = default;

  // Starts a seek to the track of `lba`, unless the head has work.
  virtual void seek_to(Lba lba) = 0;
};

// The rotational delay of a command whose seek is about to begin. One other access may be served
// inside that delay.
class Gap {
 public:
  virtual ~Gap() = default;

  // Sends the head to `extent` first, if it gets there no sooner than `lead` from now and the
  // command ends no later for it. A free-block request for those sectors that arrives within `lead`
  // is served on that visit. Gives false, and changes nothing, if the visit does not fit.
  virtual bool book(Op op, Extent extent, Duration lead) = 0;
  virtual bool booked() const = 0;
};

// A device that offers its gaps to its observer, and serves free-block requests in them.
class Gaps {
 public:
  virtual ~Gaps() = default;

  // Says that commands are still coming, though to another member of the device's array. Free-block
  // requests then go on waiting for gaps, as they would not on an idle disk.
  virtual void note_command() = 0;
};

struct PowerFacts {
  Duration spin_up_time{};
  Duration break_even{};     // A shorter standby saves less energy than its spin-up takes.
  Duration standby_after{};  // The drive's own timeout, or zero if it has none.
};

// A spindle motor that can be stopped.
class PowerControl {
 public:
  virtual ~PowerControl() = default;

  virtual PowerFacts facts() const = 0;

  // Stops the platters, unless the head is at work. The next media access starts them again.
  virtual void stop() = 0;

  // Starts the platters, unless the device has been told to sleep.
  virtual void start() = 0;

  // Until `wake`, the platters stop whenever the head has no work.
  virtual void sleep() = 0;

  // Starts the platters, and gives the time at which they are at speed.
  virtual Instant wake() = 0;
};

// A volatile write cache that can be turned off. Initiators see it as SCSI's WCE bit.
class WriteCacheControl {
 public:
  virtual ~WriteCacheControl() = default;

  virtual bool write_cache_enabled() const = 0;
  virtual void enable_write_cache(bool enabled) = 0;
};

// A device that takes time to make a write durable, so that a fault can interrupt it. A power loss
// takes back writes only on such a device.
class FaultControl {
 public:
  virtual ~FaultControl() = default;

  // The device starts no media access for this long.
  virtual void stall(Duration time) = 0;

  // The caches forget what they hold. Every request must still complete.
  virtual void empty_caches() = 0;
};

// A device that gives each LUN to one client at a time, as FAST does. LUNs count from 1.
class Leases {
 public:
  virtual ~Leases() = default;

  // Grants or renews the client's lease, unless another client holds it. Gives the holder.
  virtual ClientId acquire(int lun, ClientId client) = 0;

  // Renews the lease if this client holds it, and does nothing otherwise.
  virtual void renew(int lun, ClientId client) = 0;
};

// What a device can do beyond serving requests. A pointer is null if it cannot, and otherwise lasts
// as long as the device.
struct Capabilities {
  const Tracks* tracks = nullptr;
  Arm* arm = nullptr;
  Gaps* gaps = nullptr;
  PowerControl* power = nullptr;
  WriteCacheControl* write_cache = nullptr;
  FaultControl* faults = nullptr;
  Leases* leases = nullptr;

  // A real device moves a request's bytes itself, when it is given the request. They then pass
  // neither the apps nor the fault injector. A model only takes time.
  bool moves_data = false;
};

}  // namespace prostore
