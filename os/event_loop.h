#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>

#include "core/clock.h"
#include "os/file_descriptor.h"

namespace prostore {

// Runs descriptors' handlers, and keeps a Clock in step with the wall clock, on one thread.
class EventLoop {
 public:
  EventLoop();

  Clock& clock() { return clock_; }
  // The time that the clock would show if it caught up now.
  Instant wall_time() const;
  // Fires the timers that are due. The loop does this before it calls any handler.
  void catch_up() { clock_.advance_to(wall_time()); }

  void run_until(const std::function<bool()>& done);

  // For nesting in another loop: call `run_ready` when `fd` is readable, and `arm` after anything
  // that may have started a timer.
  int fd() const { return epoll_.get(); }
  void run_ready() { run_once(0); }
  // With a `lead`, the descriptor becomes readable that long before the next deadline.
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
  // By number, not by descriptor: a handler may close a descriptor whose event is yet to be seen.
  std::map<std::uint64_t, std::shared_ptr<Handler>> handlers_;
  std::uint64_t last_watch_ = 0;
};

// Calls a handler while a descriptor is ready for some epoll events. Its own handler may destroy
// it.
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
