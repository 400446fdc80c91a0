#pragma once

#include <memory>

#include "scheduler/argon/server_cache.h"
#include "scheduler/qbox/deadlines.h"

namespace prostore {

enum class SchedulerKind { kFifo, kArgon, kQBox };

// In the order of SchedulerKind.
std::vector<std::string> scheduler_names();

// All that stands between the clients' requests and the device. Its scheduler can be changed while
// requests are outstanding: the new one starts when the device has finished the old one's.
class SchedulerHost {
 public:
  struct Hooks {
    ServerCache::Finish finish;  // For each request that was submitted, and never from inside that.
    TimeSliceScheduler::OnSpareTime on_spare_time;
  };

  // Only Argon looks at `drive`.
  SchedulerHost(Clock& clock, RequestSink& device, AccessCost drive, int luns, Sectors lun_length,
                Hooks hooks);

  void submit(Request& request);
  // For each request that the device finishes.
  void on_complete(Request& request);

  void declare(Settings& settings);
  void on_settings_changed();

  void watch_slices(Streams::OnSliceEnd on_slice_end) {
    streams_.on_slice_end = std::move(on_slice_end);
  }

  SchedulerKind kind() const { return kind_; }
  const Streams& streams() const { return streams_; }
  const ServerCache& cache() const { return cache_; }

 private:
  enum class Order { kArrival, kQuanta, kDeadlines, kThroughput };

  Order order_wanted() const;
  void schedule(Request& request);
  void change_when_drained();

  Clock& clock_;
  RequestSink& device_;
  AccessCost drive_;
  Sectors lun_length_;
  Hooks hooks_;

  SchedulerKind kind_ = SchedulerKind::kFifo;
  ArgonConfig argon_;
  QBoxConfig qbox_;
  bool shares_changed_ = false;

  Streams streams_;
  ServerCache cache_;
  Order order_ = Order::kArrival;  // Of `scheduler_`.
  std::unique_ptr<Scheduler> scheduler_;
  std::optional<std::deque<Request*>> during_change_;
  Timer change_timer_;
};

}  // namespace prostore
