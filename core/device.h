#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "core/capabilities.h"
#include "core/energy.h"
#include "core/request.h"
#include "core/settings.h"

namespace prostore {

// Something that takes time over requests. It is all that a scheduler knows of a device.
class RequestSink {
 public:
  virtual ~RequestSink() = default;

  // Starts the request. The observer hears of its completion later, never from inside this call.
  virtual void submit(Request& request) = 0;

  // Gives how many requests may be outstanding at once. Free-block requests do not count.
  virtual int queue_depth() const = 0;
};

struct DeviceIdentity {
  std::string name;
  double rpm = 0;                 // Zero if it is unknown, or nothing rotates.
  std::optional<Bytes> capacity;  // None if the device is as large as it is asked to be.
  int cylinders = 0;              // In an array, the number on each drive.
};

// What an access can be expected to cost. All are zero on a device that takes no time.
struct AccessCost {
  Duration positioning{};  // On a hard disk, an average seek and half a rotation.
  Duration per_mebibyte{};
  Duration overhead{};  // The time of a command that moves no data.
  // The writes, and the data, that the device acknowledges without a media access.
  int cache_entries = 0;
  Bytes cache_size;

  Duration transfer_time(Bytes data) const {
    return scaled(per_mebibyte, double(data.count()) / double((1_MiB).count()));
  }
  // These give how much fits in `time`: at least one access or one page, and at most `most`.
  int accesses_in(Duration time, int most) const {
    return positioning == 0s ? most : int(std::clamp<std::int64_t>(time / positioning, 1, most));
  }
  Bytes transfer_in(Duration time, Bytes most) const {
    constexpr std::int64_t kPagesInAMebibyte = 1_MiB / kPageSize;
    const std::int64_t pages = time / std::max(per_mebibyte / kPagesInAMebibyte, Duration{1});
    return pages >= most / kPageSize ? most : kPageSize * std::max<std::int64_t>(pages, 1);
  }
};

// What a device has done since it was made.
struct DeviceCounters {
  std::int64_t buffer_hits = 0;
  std::int64_t media_reads = 0;
  std::int64_t media_writes = 0;
  Duration seek{};
  Duration rotation{};
  Duration transfer{};
  std::int64_t free_reads = 0;  // The media reads and writes that were served in gaps.
  std::int64_t free_writes = 0;
  Bytes free_bytes;
  std::optional<Energy> energy;  // None if the device has no model of its power.

  Duration busy() const { return seek + rotation + transfer; }

  DeviceCounters& operator+=(const DeviceCounters& other) {
    buffer_hits += other.buffer_hits;
    media_reads += other.media_reads;
    media_writes += other.media_writes;
    seek += other.seek;
    rotation += other.rotation;
    transfer += other.transfer;
    free_reads += other.free_reads;
    free_writes += other.free_writes;
    free_bytes += other.free_bytes;
    if (other.energy) {
      energy = energy.value_or(Energy{}) += *other.energy;
    }
    return *this;
  }
};

// The bottom of the timing stack: a model of a drive, an array of those, or a real device.
class Device : public RequestSink {
 public:
  virtual DeviceIdentity identity() const = 0;
  virtual AccessCost typical_cost() const = 0;
  virtual DeviceCounters counters() const = 0;

  // Gives the same answer for as long as the device lasts.
  virtual Capabilities capabilities() { return {}; }

  // Declares the device's tunables, whose keys start with "drive.".
  virtual void declare(Settings& /*settings*/) {}

  // Is called after any tunable of the disk has been set.
  virtual void on_settings_changed() {}
};

// What a device knows about itself and its clients do not.
struct DiskState {
  bool seeking_or_transferring = false;  // Read-ahead does not count: it yields to any command.
  int cached_writes = 0;                 // These are acknowledged, and not yet on the media.
  int logged_writes = 0;  // These are safe in a log on the media, and not yet in their place.
  int cylinder = 0;
  double write_cache_fill = 0;  // From 0 to 1, by bytes or by entries, whichever is more.
  bool in_standby = false;      // The platters stand still, so a media access waits for a spin-up.

  // Gives the writes that the head has yet to make.
  int pending_writes() const { return cached_writes + logged_writes; }
};

// One stretch of a head's work. The seek and the rotation are sums over the stretch, and most of
// both comes at its start.
struct HeadWork {
  enum class Kind { kRead, kWrite, kReadAhead, kSpinUp };

  Kind kind;
  Instant start;
  Instant end;
  Extent extent;  // In the addresses of that drive.
  Duration seek{};
  Duration rotation{};
  Duration transfer{};
  bool detour = false;  // The work lies inside another command's rotational delay.
  int drive = 0;        // The drive's index in its array.
};

// Hears what a device does. Only `on_complete` may call back into the device.
class DeviceObserver {
 public:
  virtual ~DeviceObserver() = default;

  // The device has finished the request, and no longer refers to it.
  virtual void on_complete(Request& request) = 0;

  // The device's state may have changed.
  virtual void on_state(const DiskState& state) = 0;

  // The head has worked this long on the sectors from `lba`, read-ahead included.
  virtual void on_head_time(Lba /*lba*/, Duration /*time*/) {}

  // Is called when the work begins. Read-ahead is reported some time after it is done.
  virtual void on_head_work(const HeadWork& /*work*/) {}

  // The observer may book the gap, during this call only.
  virtual void on_gap(Gap& /*gap*/) {}
};

}  // namespace prostore
