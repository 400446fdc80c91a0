#pragma once

#include <functional>

#include "core/device.h"
#include "monitors/actuator.h"
#include "scheduler/stream.h"

namespace prostore {

// Sees all that the disk does, to draw a timeline of it. It must not call back into the engine.
class EngineWatcher {
 public:
  virtual ~EngineWatcher() = default;

  // A request is being answered. It may be a client's or an app's.
  virtual void on_answer(const Request& request) = 0;
  virtual void on_head_work(const HeadWork& work) = 0;

  // The owner's time slice, which began at `start`, ends now.
  virtual void on_slice_end(const Stream& owner, Instant start) = 0;
  virtual void on_signal(const SignalEvent& event) = 0;
};

// The engine's optional listeners. Either may be null, and may change at any time.
struct Watchers {
  enum class Moment { kArrival, kAnswer };

  // Hears of each request of a client when it arrives, and again when it is answered.
  std::function<void(const Request&, Moment)> tap;
  EngineWatcher* timeline = nullptr;
};

}  // namespace prostore
