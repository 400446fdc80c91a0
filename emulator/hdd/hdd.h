#pragma once

#include <deque>

#include "core/clock.h"
#include "core/completion_queue.h"
#include "core/device.h"
#include "emulator/hdd/arbiter.h"
#include "emulator/hdd/bus.h"
#include "emulator/hdd/command_queue.h"
#include "emulator/hdd/free_blocks.h"
#include "emulator/hdd/media_reader.h"
#include "emulator/hdd/motor.h"
#include "emulator/hdd/write_cache.h"

namespace prostore {

// A hard disk's controller. Buffer hits and cached writes cost the command overhead and the bus;
// everything else queues for the one head. The Arbiter shares it between commands and cached
// writes. In standby, whatever wants the head first waits for a spin-up.
class Hdd final : public Device,
                  public Tracks,
                  public Arm,
                  public Gaps,
                  public PowerControl,
                  public WriteCacheControl,
                  public FaultControl {
 public:
  Hdd(Clock& clock, HddProfile profile, DeviceObserver& observer);

  void submit(Request& request) override;
  int queue_depth() const override { return profile_.firmware.queue_depth; }
  DeviceIdentity identity() const override {
    return {profile_.name, profile_.rpm, profile_.capacity, mechanics_.geometry().cylinders()};
  }
  AccessCost typical_cost() const override;
  DeviceCounters counters() const override;
  Capabilities capabilities() override {
    return {.tracks = this,
            .arm = this,
            .gaps = this,
            .power = this,
            .write_cache = this,
            .faults = this};
  }
  void declare(Settings& settings) override { profile_.firmware.declare(settings, "drive."); }
  void on_settings_changed() override { plan_standby(); }

  Extent track_at(Lba lba) const override;
  std::span<const Extent> buffer_segments() const override { return reader_.segments(); }

  void seek_to(Lba lba) override;

  void note_command() override { free_blocks_.on_command(); }

  PowerFacts facts() const override {
    return {profile_.power.spin_up_time, profile_.power.break_even(),
            profile_.firmware.standby_after};
  }
  void stop() override;
  void start() override;
  void sleep() override;
  Instant wake() override;

  bool write_cache_enabled() const override { return profile_.firmware.write_cache; }
  void enable_write_cache(bool enabled) override { profile_.firmware.write_cache = enabled; }

  void stall(Duration time) override;
  void empty_caches() override;

 private:
  struct WaitingWrite {
    Request* request;
    Instant ready;
  };
  struct Flush {
    Request* request;
    WriteCache::Mark mark;
    Instant ready;
    bool follows_write;
  };

  void accept_transfer(Request& request, Instant parsed);
  void accept_free_block(Request& request);
  void finish_free_block(Request& request, Instant end);
  bool is_cacheable(const Request& write) const;
  bool answer_from_buffer(Request& read, Instant ready);
  void admit_cached_writes();
  void finish_flushes();

  void use_head();
  Arbiter::Job next_job();
  void append_to_log();
  void start_command(const CommandQueue::Command& command);
  Instant make_detour(const HeadAccess& command);
  HeadAccess writing(Extent extent, Instant start, Instant earliest) const;
  Sweep write_media(const HeadAccess& write);
  void occupy_head(HeadWork::Kind kind, Extent extent, const Sweep& sweep, bool detour = false);
  void catch_up();
  void on_head_free();
  void report_state();

  bool has_work() const { return head_busy_.running() || write_cache_.entries() > 0; }
  void plan_standby();
  void spin_up();

  Clock& clock_;
  HddProfile profile_;
  DeviceObserver& observer_;
  Mechanics mechanics_;
  MediaReader reader_;
  Bus bus_;
  CommandQueue queue_;
  WriteCache write_cache_;
  Arbiter arbiter_;
  FreeBlocks free_blocks_;
  std::deque<WaitingWrite> writes_without_room_;
  std::deque<Flush> flushes_;
  bool written_since_flush_ = false;
  Instant entry_made_;  // When the controller finished the write cache's latest entry.
  CompletionQueue completions_;
  Timer head_busy_;
  Timer idle_timer_;
  Instant head_free_;  // When its latest sweep or spin-up ends.
  Motor motor_;
  Instant at_speed_;
  bool told_to_sleep_ = false;
  Timer standby_timer_;
  Duration read_ahead_{};
  Op last_op_ = Op::kRead;
  Lba last_end_{-1};
  DeviceCounters counters_;
};

}  // namespace prostore
