#pragma once

#include <deque>
#include <functional>
#include <thread>

#include "os/event_loop.h"

namespace prostore {

// Runs blocking jobs on another thread, one at a time and in order.
class JobThread {
 public:
  explicit JobThread(EventLoop& loop);
  // Waits for the job that has started, and drops the others.
  ~JobThread();

  // `body` must not throw. `done` runs on the loop, and never from inside this call.
  void run(std::function<void()> body, std::function<void()> done);

 private:
  struct Job {
    std::function<void()> body;
    std::function<void()> done;
  };

  void start_next();
  void on_finished();

  FileDescriptor finished_;
  Watch watch_;
  std::deque<Job> jobs_;  // The first job is the one that is running.
  std::thread thread_;
};

}  // namespace prostore
