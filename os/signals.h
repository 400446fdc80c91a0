// POSIX signals, as opposed to the disk's.
#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "os/event_loop.h"

namespace prostore {

// Counts SIGINT, SIGTERM and SIGHUP through an event loop, and keeps them from ending the process
// for the rest of its life.
class StopRequests {
 public:
  explicit StopRequests(EventLoop& loop);

  int count() const { return count_; }

 private:
  FileDescriptor signals_;
  Watch watch_;
  int count_ = 0;
};

// For work that has no event loop. From now on the first SIGINT or SIGTERM only sets the flag that
// this gives, and the second ends the process.
const std::atomic<bool>& flag_first_interrupt();

// Makes a write to a closed pipe or socket fail with EPIPE instead of ending the process.
void survive_broken_pipes();

// A thread that takes no signals, which leaves them to the thread that expects them.
std::thread start_quiet_thread(std::function<void()> body);

}  // namespace prostore
