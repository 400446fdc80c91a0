// POSIX signals, as opposed to the disk's.
#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "os/event_loop.h"

namespace prostore {

// Counts the SIGINT, SIGTERM and SIGHUP signals that arrive, through an event loop. They stay
// blocked even after this object is destroyed, so they never end the process.
class StopRequests {
 public:
  explicit StopRequests(EventLoop& loop);

  int count() const { return count_; }

 private:
  FileDescriptor signals_;
  Watch watch_;
  int count_ = 0;
};

// Handles interrupts for work that has no event loop. From now on, the first SIGINT or SIGTERM only
// sets the returned flag. A second signal of the same kind ends the process.
const std::atomic<bool>& flag_first_interrupt();

// Makes a write to a closed pipe or socket fail with EPIPE instead of ending the process.
void survive_broken_pipes();

// Starts a thread with all signals blocked, so that they go to the thread that expects them.
std::thread start_quiet_thread(std::function<void()> body);

}  // namespace prostore
