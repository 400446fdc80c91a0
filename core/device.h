#pragma once

#include <span>

#include "core/request.h"

namespace prostore {

// Something that takes time over requests. It is all that a scheduler knows of a disk.
class RequestSink {
 public:
  virtual ~RequestSink() = default;

  // The observer hears of the completion from a timer, never from inside this call.
  virtual void submit(Request& request) = 0;
  // How many requests may be outstanding at once.
  virtual int queue_depth() const = 0;
};

// What a drive knows about itself and its clients do not.
struct DiskState {
  bool seeking_or_transferring = false;  // Read-ahead does not count: it yields to any command.
  int cached_writes = 0;                 // Acknowledged, and not yet on the media.
  int cylinder = 0;
  double write_cache_fill = 0;  // From 0 to 1, by bytes or by entries, whichever is more.
  bool in_standby = false;      // The platters stand still, so a media access waits for a spin-up.
};

// What background work can expect to cost. Both are zero on a drive that takes no time.
struct AccessCost {
  Duration positioning{};  // An average seek, and half a rotation.
  Duration per_mebibyte{};

  // How much of each fits in `time`: from one access, or one page, up to `most`.
  int accesses_in(Duration time, int most) const {
    return positioning == 0s ? most : int(std::clamp<std::int64_t>(time / positioning, 1, most));
  }
  Bytes transfer_in(Duration time, Bytes most) const {
    constexpr std::int64_t kPagesInAMebibyte = 1_MiB / kPageSize;
    const std::int64_t pages = time / std::max(per_mebibyte / kPagesInAMebibyte, Duration{1});
    return pages >= most / kPageSize ? most : kPageSize * std::max<std::int64_t>(pages, 1);
  }
};

// A drive's layout and buffer, for whoever works inside it.
class DriveInternals {
 public:
  virtual ~DriveInternals() = default;

  // The consecutive sectors that share a track with `lba`. Empty if the drive has no tracks.
  virtual Extent track_at(Lba lba) const = 0;
  // What each segment of the track buffer holds. The last is the next to be evicted.
  virtual std::span<const Extent> buffer_segments() const = 0;
  virtual AccessCost typical_cost() const = 0;
  // Whether its observer hears of gaps.
  virtual bool offers_gaps() const { return false; }
};

struct PowerFacts {
  Duration spin_up_time{};
  Duration break_even{};     // A shorter standby saves less energy than its spin-up takes.
  Duration standby_after{};  // The drive's own timeout. Zero: none.
};

// A drive's motor. One that has none ignores this.
class PowerSwitch {
 public:
  virtual ~PowerSwitch() = default;

  virtual PowerFacts facts() const { return {}; }
  // Unless the head is at work. The next media access starts it again.
  virtual void stop() {}
  virtual void start() {}
};

// The rotational delay of a command that the head is about to set out for.
class Gap {
 public:
  virtual ~Gap() = default;

  // Sends the head to `extent` first, if it gets there no sooner than `lead` from now and the
  // command ends no later for it. A request for those sectors that arrives within `lead`, and
  // rides, is served on that visit. A gap has room for one.
  virtual bool book(Op op, Extent extent, Duration lead) = 0;
  virtual bool booked() const = 0;
};

// One stretch of a head's work. Seek and rotation are sums, and most of both comes first.
struct HeadWork {
  enum class Kind { kRead, kWrite, kReadAhead, kSpinUp };

  Kind kind;
  Instant start;
  Instant end;
  Extent extent;  // On that drive.
  Duration seek{};
  Duration rotation{};
  Duration transfer{};
  bool detour = false;  // It is inside another command's rotational delay.
  int drive = 0;        // Of an array.
};

class DeviceObserver {
 public:
  virtual ~DeviceObserver() = default;

  // May submit further requests.
  virtual void on_complete(Request& request) = 0;
  // Must not call back into the device.
  virtual void on_state(const DiskState& state) = 0;
  // The head has worked this long on the sectors from `lba`, read-ahead included.
  virtual void on_head_time(Lba /*lba*/, Duration /*time*/) {}
  // When the work begins; for read-ahead, some time after it is done.
  virtual void on_head_work(const HeadWork& /*work*/) {}
  // Must not call back into the device, except through `gap`.
  virtual void on_gap(Gap& /*gap*/) {}
};

}  // namespace prostore
