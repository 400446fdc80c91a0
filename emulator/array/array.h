#pragma once

#include "core/completion_queue.h"
#include "emulator/array/array_store.h"
#include "emulator/array/controller.h"
#include "emulator/array/member_group.h"
#include "emulator/array/rebuilds.h"

namespace prostore {

namespace arrays {
class NameNode;
}

// Several drives of one kind behind a controller. They share their tunables.
class Array final : public Device, private Tracks, private Leases {
 public:
  // What an array is built from. The LUNs together must fit in what `capacity_of` gives.
  struct Plan {
    const DeviceModel& model;  // The model of every member. It must have a capacity.
    const ArrayConfig& config;
    const ArrayTuning& tuning;  // Outlives the array.
    int luns;
    Bytes lun_size;
  };

  // Throws InputError if the layout needs something that the members lack.
  Array(Clock& clock, const Plan& plan, DeviceObserver& observer);

  void submit(Request& request) override;
  int queue_depth() const override;

  DeviceIdentity identity() const override;
  AccessCost typical_cost() const override;
  DeviceCounters counters() const override;
  Capabilities capabilities() override;
  void declare(Settings& settings) override { group_.declare(settings); }
  void on_settings_changed() override;

  // Gives a store whose bytes lie on the members. It must not outlive the array.
  std::unique_ptr<arrays::ArrayStore> make_store(Bytes memory_limit);

  // Tells the array which store holds the disk's bytes. Unless that store came from `make_store`,
  // the members hold no bytes and only model time.
  void on_store(Store& store);

  const ArrayConfig& config() const { return config_; }
  const arrays::Members& members() const { return members_; }
  const arrays::Layout& layout() const { return *layout_; }
  arrays::Rebuilds& rebuilds() { return rebuilds_; }
  const arrays::Rebuilds& rebuilds() const { return rebuilds_; }

 private:
  Extent track_at(Lba lba) const override { return layout_->track_at(lba); }
  std::span<const Extent> buffer_segments() const override { return {}; }
  ClientId acquire(int lun, ClientId client) override;
  void renew(int lun, ClientId client) override;

  const Device& first() const { return members_.front().device(); }
  arrays::Members make_members(const DeviceModel& model);
  std::unique_ptr<arrays::Layout> make_layout(const Plan& plan);
  void discard(Request& request);
  void report_state(int cylinder);

  Clock& clock_;
  ArrayConfig config_;
  const ArrayTuning& tuning_;
  DeviceObserver& observer_;
  Bytes capacity_;
  arrays::Members members_;
  arrays::MemberGroup group_;
  arrays::NameNode* name_node_ = nullptr;  // The layout's, if it has one.
  std::unique_ptr<arrays::Layout> layout_;
  arrays::Rebuilds rebuilds_;
  arrays::Controller controller_;
  CompletionQueue completions_;
  bool holds_bytes_ = false;
  std::int64_t member_hits_ = 0;
  std::int64_t member_misses_ = 0;
};

}  // namespace prostore
