#pragma once

#include <deque>
#include <list>

#include "core/fifo_queue.h"
#include "emulator/array/space.h"
#include "emulator/device_model.h"
#include "emulator/ram_store.h"

namespace prostore::arrays {

// One drive of an array, with the bytes on its platters. `perform` accepts any op, including a
// flush, and never calls `done` from inside the call.
class Member final : public Space, private DeviceObserver {
 public:
  struct Hooks {
    std::function<void(bool buffer_hit)> on_submit;
    std::function<void(const DiskState&)> on_state;
    std::function<void(Lba, Duration)> on_head_time;
    std::function<void(const HeadWork&)> on_head_work;
  };

  Member(Clock& clock, const DeviceModel& model, Hooks hooks)
      : hooks_(std::move(hooks)),
        device_(model.make(clock, *this)),
        capabilities_(device_->capabilities()),
        queue_(*device_) {}

  void read(Lba start, std::span<std::byte> data) override { bytes_.read(start, data); }
  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override { bytes_.discard(extent); }
  bool blank(Extent extent) override;
  void perform(const Access& access, Done done) override;
  Extent track_at(Lba lba) const override {
    return capabilities_.tracks == nullptr ? Extent{} : capabilities_.tracks->track_at(lba);
  }

  // Discards the member's bytes. Until `replace`, it stores nothing and its requests move no head.
  void fail();
  void replace() { dead_ = false; }
  bool dead() const { return dead_; }

  Device& device() { return *device_; }
  const Device& device() const { return *device_; }
  const Capabilities& capabilities() const { return capabilities_; }
  const DiskState& state() const { return state_; }
  int outstanding() const { return static_cast<int>(requests_.size()); }
  Bytes memory() const { return bytes_.allocated(); }

 private:
  void on_complete(Request& request) override;
  void on_state(const DiskState& state) override;
  void on_head_time(Lba lba, Duration time) override { hooks_.on_head_time(lba, time); }
  void on_head_work(const HeadWork& work) override { hooks_.on_head_work(work); }

  Hooks hooks_;
  std::unique_ptr<Device> device_;
  Capabilities capabilities_;
  FifoQueue queue_;
  std::list<Request> requests_;
  DiskState state_;
  RamStore bytes_;
  bool dead_ = false;
};

using Members = std::deque<Member>;

}  // namespace prostore::arrays
