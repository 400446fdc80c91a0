#pragma once

#include "emulator/array/array_store.h"
#include "emulator/array/controller.h"
#include "emulator/array/rebuilds.h"
#include "emulator/completion_queue.h"

namespace prostore {

namespace arrays {
class NameNode;
}

// Several drives of one kind behind a controller. They share their tunables.
class Array final : public Drive {
 public:
  // The LUNs are all of the array that is in use, and must fit its `capacity_of`.
  struct Plan {
    const Profile& profile;
    const ArrayConfig& config;
    const ArrayTuning& tuning;  // Outlives the array.
    int luns;
    Bytes lun_size;
  };

  Array(Clock& clock, const Plan& plan, DeviceObserver& observer);

  void submit(Request& request) override;
  int queue_depth() const override;

  Extent track_at(Lba lba) const override { return layout_->track_at(lba); }
  std::span<const Extent> buffer_segments() const override { return {}; }
  AccessCost typical_cost() const override;

  PowerFacts facts() const override { return first().facts(); }
  void stop() override;
  void start() override;

  DeviceIdentity identity() const override;
  DeviceCounters counters() const override;
  std::optional<Energy> energy() const override;
  void declare(Settings& settings) override { members_.front().disk().declare(settings); }
  void on_settings_changed() override;
  void hold_heads(Duration time) override;
  void empty_caches() override;
  bool write_cache_enabled() const override { return first().write_cache_enabled(); }
  void enable_write_cache(bool enabled) override;

  // Has the members hold the bytes. The store must not outlive the array.
  std::unique_ptr<arrays::ArrayStore> make_store(Bytes memory_limit);
  // The store of the engine. If it is not that one, the members keep time alone.
  void on_store(Store& store);

  // Grants or renews the client's lease on a LUN, if LUNs have leases and no other client has this
  // one's. Gives the client that may use it.
  ClientId lease(int lun, ClientId client);
  void renew_lease(int lun, ClientId client);

  const ArrayConfig& config() const { return config_; }
  const arrays::Members& members() const { return members_; }
  const arrays::Layout& layout() const { return *layout_; }
  arrays::Rebuilds& rebuilds() { return rebuilds_; }
  const arrays::Rebuilds& rebuilds() const { return rebuilds_; }

 private:
  const Hdd& first() const { return members_.front().disk(); }
  arrays::Members make_members(const Profile& profile);
  std::unique_ptr<arrays::Layout> make_layout(const Plan& plan);
  void report_state(int cylinder);

  Clock& clock_;
  ArrayConfig config_;
  const ArrayTuning& tuning_;
  DeviceObserver& observer_;
  Bytes capacity_;
  arrays::Members members_;
  arrays::NameNode* name_node_ = nullptr;  // The layout's, if it has one.
  std::unique_ptr<arrays::Layout> layout_;
  arrays::Rebuilds rebuilds_;
  arrays::Controller controller_;
  CompletionQueue completions_;
  bool holds_bytes_ = false;
  bool stopped_as_one_ = false;  // Then it also starts as one, when any member does.
  std::int64_t member_hits_ = 0;
  std::int64_t member_misses_ = 0;
};

}  // namespace prostore
