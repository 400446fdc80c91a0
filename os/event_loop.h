#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>

#include "core/clock.h"
#include "os/file_descriptor.h"

namespace prostore {

// A single-threaded epoll loop. It calls the handlers of ready descriptors (see Watch), and
// advances a Clock in step with real time, which fires that clock's timers.
class EventLoop {
 public:
  EventLoop();

  Clock& clock() { return clock_; }
  // The real time now, on the clock's scale. The clock itself advances only in `catch_up`.
  Instant wall_time() const;
  // Fires the timers that are due. The loop does this before it calls any handler.
  void catch_up() { clock_.advance_to(wall_time()); }

  // Runs timers and handlers until `done` returns true. `done` is tested at the start, and after
  // each batch of events.
  void run_until(const std::function<bool()>& done);

  // To nest this loop in another, call `run_ready` whenever `fd` is readable, and call `arm` after
  // anything that may have started a timer.
  int fd() const { return epoll_.get(); }
  void run_ready() { run_once(0); }
  // Makes `fd` become readable `lead` before the next timer's deadline.
  void arm(Duration lead = {});

 private:
  friend class Watch;
  using Handler = std::function<void(std::uint32_t events)>;

  void run_once(int timeout_ms);

  Clock clock_;
  std::chrono::steady_clock::time_point origin_;
  FileDescriptor epoll_;
  FileDescriptor timer_;
  Instant armed_for_ = Instant::max();
  // Keyed by the Watch's number, not its descriptor, because a handler may close a descriptor that
  // still has an event in the current batch.
  std::map<std::uint64_t, std::shared_ptr<Handler>> handlers_;
  std::uint64_t last_watch_ = 0;
};

// Has the loop call a handler whenever a descriptor is ready for the given epoll events, until the
// Watch is destroyed. It does not own the descriptor. The handler may destroy its own Watch.
class Watch {
 public:
  Watch(EventLoop& loop, int fd, std::uint32_t events, EventLoop::Handler handler);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  void set_events(std::uint32_t events);

 private:
  int control(int operation) const;

  EventLoop& loop_;
  int fd_;
  std::uint32_t events_;
  std::uint64_t number_;
};

}  // namespace prostore
