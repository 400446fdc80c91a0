#pragma once

#include <list>
#include <map>
#include <unordered_map>

#include "core/device.h"
#include "os/async_io.h"
#include "scheduler/cost_estimate.h"
#include "target/passthrough/direct_store.h"
#include "target/passthrough/job_thread.h"
#include "target/scsi/result.h"

namespace prostore {

// What a request does at a real device.
struct Payload {
  Extent touches;
  std::span<std::byte> data;  // Of a plain read or write: aligned, and as long as `touches`.
  // For any other command. It runs on another thread, where it may block on the store.
  std::function<scsi::Result()> procedure;
  bool aborted = false;  // If set before the device has begun on it, it moves no data.
  scsi::Result result;   // Set by the drive.
};

// A real file or block device in the place of the model. A request's data moves when the scheduler
// dispatches it, and the request completes when the device has done that.
//
// Requests that touch the same sectors, unless both read, run one after the other in the order of
// dispatch. That makes each of them atomic, COMPARE AND WRITE included.
class PassthroughDevice final : public Device, private WriteCacheControl {
 public:
  PassthroughDevice(EventLoop& loop, DirectStore& store, std::string name,
                    DeviceObserver& observer);

  // Before the request is submitted, and until it completes. One without a payload moves no data.
  void attach(const Request& request, Payload& payload) { payloads_[&request] = &payload; }

  void submit(Request& request) override;
  int queue_depth() const override { return queue_depth_; }

  // The cost is learnt from completions.
  AccessCost typical_cost() const override { return {cost_.random(), cost_.sequential()}; }

  DeviceIdentity identity() const override { return {name_, 0, store_.size()}; }
  DeviceCounters counters() const override { return counters_; }
  Capabilities capabilities() override { return {.write_cache = this, .moves_data = true}; }
  void declare(Settings& settings) override;
  bool write_cache_enabled() const override { return write_cache_; }
  void enable_write_cache(bool enabled) override { write_cache_ = enabled; }

 private:
  struct Access {
    Request* request;
    Payload* payload;
    Work work;
    int blockers = 0;  // Earlier accesses that it conflicts with.
  };
  using Place = std::list<Access>::iterator;

  static bool conflict(const Access& first, const Access& second);
  void launch(Place access);
  void flush(Place access);
  void move_data(Place access);
  void read(Place access);
  void write(Place access);
  void run_procedure(Place access);
  void sync(std::function<void(scsi::Result)> done);
  void note_failed_sync(std::error_code error);
  void finish(Place access, scsi::Result result);

  Clock& clock_;
  DirectStore& store_;
  std::string name_;
  DeviceObserver& observer_;
  int queue_depth_ = 32;
  bool write_cache_ = true;

  std::unordered_map<const Request*, Payload*> payloads_;  // Not yet dispatched.
  Payload no_payload_;
  std::list<Access> accesses_;  // In the order of dispatch.

  std::int64_t failed_syncs_ = 0;
  scsi::Result last_failure_;
  std::map<ClientId, std::int64_t> failed_syncs_told_;

  DeviceCounters counters_;
  CostEstimate cost_;
  Lba next_sequential_{-1};
  Instant busy_since_;

  AsyncIo io_;
  JobThread jobs_;
};

}  // namespace prostore
