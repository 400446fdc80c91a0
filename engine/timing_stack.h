#pragma once

#include "apps/app_host.h"
#include "core/completion_queue.h"
#include "engine/faults.h"
#include "engine/hardware.h"
#include "scheduler/scheduler_host.h"

namespace prostore {

// The path that decides when a request is answered: through the apps' routes, the server cache and
// the scheduler, down to the device and back. The monitors and the apps see each request pass.
//
// Two paths leave that line. A free-block request goes straight to the device and straight back,
// and the device offers its rotational gaps straight to the apps.
class TimingStack final : private DeviceObserver {
 public:
  // `on_answer` is called once for each request that is submitted, and never from inside `submit`.
  TimingStack(Clock& clock, Hardware& hardware, Monitors& monitors, AppHost& apps, Faults& faults,
              const Watchers& watchers, std::function<void(Request&)> on_answer);

  void submit(Request& request);

  // Completes a request that an app has diverted.
  void finish(Request& request);

  // Gives the scheduler a request that an app has diverted.
  void pass_on(Request& request) { scheduler_.submit(request); }

  // Call when an app that holds back writes may now allow them. The apps are asked from a timer,
  // never from inside this call.
  void review_held_writes();

  SchedulerHost& scheduler() { return scheduler_; }
  const SchedulerHost& scheduler() const { return scheduler_; }

 private:
  void on_complete(Request& request) override;
  void on_state(const DiskState& state) override;
  void on_gap(Gap& gap) override { apps_.on_gap(gap); }

  void dispatch(Request& request);
  void take_from_device(Request& request);
  void publish_state();
  void answer(Request& request);
  void answer_held_writes();

  Clock& clock_;
  Hardware& hardware_;
  Monitors& monitors_;
  AppHost& apps_;
  Faults& faults_;
  const Watchers& watchers_;
  std::function<void(Request&)> on_answer_;
  SchedulerHost scheduler_;
  DiskState device_state_;
  CompletionQueue stalled_;           // The device has completed these, but a fault delays them.
  std::deque<Request*> held_writes_;  // These are done, but an app has them wait.
  Timer held_timer_;
};

}  // namespace prostore
