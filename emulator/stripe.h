#pragma once

#include <list>

#include "core/fifo_queue.h"
#include "emulator/disk.h"

namespace prostore {

// Several drives of one kind as one, striped as in RAID 0. They share their tunables.
class Stripe final : public Drive {
 public:
  Stripe(Clock& clock, const Profile& profile, int disks, Sectors unit, DeviceObserver& observer);

  void submit(Request& request) override;
  int queue_depth() const override { return first().queue_depth() * disks(); }

  // The rows of stripe units that start on one track of the members.
  Extent track_at(Lba lba) const override;
  std::span<const Extent> buffer_segments() const override { return {}; }
  AccessCost typical_cost() const override;

  DriveIdentity identity() const override;
  DriveCounters counters() const override;
  void declare(Settings& settings) override { members_.front().disk.declare(settings); }
  bool write_cache_enabled() const override { return first().write_cache_enabled(); }
  void enable_write_cache(bool enabled) override {
    members_.front().disk.enable_write_cache(enabled);
  }

 private:
  struct Member final : DeviceObserver {
    Member(Stripe& whole, int place, Clock& clock, const Profile& profile)
        : stripe(whole), index(place), disk(clock, profile, *this), queue(disk) {}

    void on_complete(Request& request) override;
    void on_state(const DiskState& now) override;
    void on_head_time(Lba lba, Duration time) override;

    Stripe& stripe;
    int index;
    Disk disk;
    FifoQueue queue;
    DiskState state;
  };
  struct Split {
    Request* whole;
    std::deque<Request> parts;
    int open = 0;
  };

  const Disk& first() const { return members_.front().disk; }
  int disks() const { return static_cast<int>(members_.size()); }
  // A member's first sector at or after an address of the whole, and back.
  Lba on_member(Lba lba, int member) const;
  Lba on_whole(Lba lba, int member) const;

  Sectors unit_;
  DeviceObserver& observer_;
  std::deque<Member> members_;
  std::list<Split> splits_;
};

}  // namespace prostore
