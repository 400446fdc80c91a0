#pragma once

#include "scheduler/argon/server_cache.h"
#include "scheduler/policy.h"

namespace prostore {

// The two layers of the timing stack between the apps and the device: the server cache, and under
// it the scheduler. The scheduler can be changed while requests are outstanding. The new one starts
// when the device has finished the old one's.
class SchedulerHost {
 public:
  struct Hooks {
    // Is called once for each request that was submitted, and never from inside `submit`.
    ServerCache::Finish finish;
    SchedulerContext::OnSpareTime on_spare_time;
  };

  SchedulerHost(Clock& clock, RequestSink& device, AccessCost cost, int luns, Sectors lun_length,
                Hooks hooks);

  // Starts the request, which must stay alive until Hooks::finish is called for it.
  void submit(Request& request);

  // Call for each request that the device completes, except free-block requests.
  void on_complete(Request& request);

  void declare(Settings& settings);

  // Turns the server cache off, and refuses the declared tunables that would turn it on.
  static void forbid_cache(Settings& settings);

  // Applies the tunables. A new algorithm or new shares start a change of scheduler.
  void on_settings_changed();

  // Sets the one function that is called at the end of each time slice.
  void watch_slices(Streams::OnSliceEnd watcher) { streams_.on_slice_end = std::move(watcher); }

  const std::string& name() const { return name_; }
  const Streams& streams() const { return streams_; }
  const ServerCache& cache() const { return cache_; }

 private:
  const SchedulerPolicy& chosen() const;
  void schedule(Request& request);
  void change_when_drained();

  Sectors lun_length_;
  ServerCache::Finish finish_;
  SchedulerPolicies policies_;
  std::string name_;
  bool shares_changed_ = false;
  Streams streams_;
  SchedulerContext context_;
  ServerCache cache_;
  // The algorithm of `scheduler_`. During a change it lags behind the chosen policy's.
  std::string algorithm_;
  std::unique_ptr<Scheduler> scheduler_;
  std::optional<std::deque<Request*>> during_change_;  // The requests for the next scheduler.
  Timer change_timer_;
};

}  // namespace prostore
