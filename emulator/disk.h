#pragma once

#include <deque>

#include "core/clock.h"
#include "emulator/bus.h"
#include "emulator/command_queue.h"
#include "emulator/completion_queue.h"
#include "emulator/drive.h"
#include "emulator/media_reader.h"
#include "emulator/write_cache.h"

namespace prostore {

// A hard disk's controller. Buffer hits and cached writes cost the command overhead and the bus;
// everything else queues for the one head. Cached writes get the head when no command wants it,
// and compete with commands while a flush or a write is waiting for them.
class Disk final : public Drive {
 public:
  Disk(Clock& clock, Profile profile, DeviceObserver& observer);

  void submit(Request& request) override;
  int queue_depth() const override { return profile_.firmware.queue_depth; }

  Extent track_at(Lba lba) const override;
  std::span<const Extent> buffer_segments() const override { return reader_.segments(); }
  AccessCost typical_cost() const override;

  DriveIdentity identity() const override {
    return {profile_.name, profile_.rpm, profile_.capacity};
  }
  DriveCounters counters() const override { return counters_; }
  void declare(Settings& settings) override { profile_.firmware.declare(settings, "drive."); }
  bool write_cache_enabled() const override { return profile_.firmware.write_cache; }
  void enable_write_cache(bool enabled) override { profile_.firmware.write_cache = enabled; }

  const Firmware& firmware() const { return profile_.firmware; }
  void set_firmware(const Firmware& firmware) { profile_.firmware = firmware; }

 private:
  struct WaitingWrite {
    Request* request;
    Instant ready;
  };
  struct Flush {
    Request* request;
    WriteCache::Mark mark;
    Instant ready;
  };

  void accept_transfer(Request& request, Instant parsed);
  bool is_cacheable(const Request& write) const;
  bool answer_from_buffer(Request& read, Instant ready);
  void admit_cached_writes();
  void finish_flushes();

  void use_head();
  void start_command(const CommandQueue::Command& command);
  Sweep write_media(Extent extent, Instant start, Instant earliest);
  void occupy_head(Lba lba, const Sweep& sweep);
  void catch_up();
  void on_head_free();

  Clock& clock_;
  Profile profile_;
  DeviceObserver& observer_;
  Mechanics mechanics_;
  MediaReader reader_;
  Bus bus_;
  CommandQueue queue_;
  WriteCache write_cache_;
  std::deque<WaitingWrite> writes_without_room_;
  std::deque<Flush> flushes_;
  CompletionQueue completions_;
  Timer head_busy_;
  Op last_op_ = Op::kRead;
  Lba last_end_{-1};
  DriveCounters counters_;
};

}  // namespace prostore
