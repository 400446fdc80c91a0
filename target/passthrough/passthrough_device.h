#pragma once

#include <list>
#include <map>

#include "core/device.h"
#include "os/aligned_buffer.h"
#include "os/async_io.h"
#include "scheduler/cost_estimate.h"
#include "target/passthrough/direct_store.h"
#include "target/passthrough/job_thread.h"

namespace prostore {

// A real file or block device in the place of the model. A request's bytes move when the scheduler
// dispatches it, and the request completes, with its status, when the device has done that.
//
// Requests that touch the same sectors, unless both read, run one after the other in the order of
// dispatch. That makes each of them atomic, COMPARE AND WRITE included.
class PassthroughDevice final : public Device, private WriteCacheControl {
 public:
  PassthroughDevice(EventLoop& loop, DirectStore& store, std::string name,
                    DeviceObserver& observer);

  // Every request but a flush must have a payload.
  void submit(Request& request) override;
  int queue_depth() const override { return queue_depth_; }
  DeviceIdentity identity() const override { return {name_, 0, store_.size()}; }

  // The cost is learnt from completions.
  AccessCost typical_cost() const override { return {cost_.random(), cost_.sequential()}; }
  DeviceCounters counters() const override { return counters_; }
  Capabilities capabilities() override { return {.write_cache = this, .moves_data = true}; }
  void declare(Settings& settings) override;

 private:
  struct Access {
    Request* request;
    Extent footprint;
    Work work;
    int blockers = 0;                // Counts the earlier accesses that it conflicts with.
    AlignedBuffer bounce;            // Stands in for a buffer that O_DIRECT would refuse.
    IoStatus moved = IoStatus::kOk;  // The job thread writes this, and not the request's status.
  };
  using Place = std::list<Access>::iterator;

  bool write_cache_enabled() const override { return write_cache_; }
  void enable_write_cache(bool enabled) override { write_cache_ = enabled; }

  static bool conflict(const Access& first, const Access& second);
  static std::span<std::byte> direct_buffer(Access& access);
  void launch(Place access);
  void flush(Place access);
  void move_data(Place access);
  void read(Place access);
  void write(Place access);
  void move_on_thread(Place access);
  void sync(std::function<void(IoStatus)> done);
  void note_failed_sync(std::error_code error);
  void finish(Place access, IoStatus status);

  Clock& clock_;
  DirectStore& store_;
  std::string name_;
  DeviceObserver& observer_;
  int queue_depth_ = 32;
  bool write_cache_ = true;
  std::list<Access> accesses_;  // In the order of dispatch.

  std::int64_t failed_syncs_ = 0;
  IoStatus last_failure_ = IoStatus::kOk;
  std::map<ClientId, std::int64_t> failed_syncs_told_;

  DeviceCounters counters_;
  CostEstimate cost_;
  Lba next_sequential_{-1};
  Instant busy_since_;

  AsyncIo io_;
  JobThread jobs_;
};

}  // namespace prostore
