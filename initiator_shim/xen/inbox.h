#pragma once

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <mutex>
#include <vector>

#include "os/event_loop.h"

namespace prostore::xen {

// Lets any thread post actions to an event loop, which runs them in the order of posting.
class Inbox {
 public:
  explicit Inbox(EventLoop& loop)
      : bell_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot make an event")),
        watch_(loop, bell_.get(), EPOLLIN, [this](std::uint32_t /*events*/) { run_all(); }) {}

  void post(std::function<void()> action) {
    const std::lock_guard lock(mutex_);
    actions_.push_back(std::move(action));
    eventfd_write(bell_.get(), 1);
  }

 private:
  void run_all() {
    std::unique_lock lock(mutex_);
    eventfd_t rings = 0;
    eventfd_read(bell_.get(), &rings);
    const auto actions = std::exchange(actions_, {});
    lock.unlock();
    for (const auto& action : actions) {
      action();
    }
  }

  FileDescriptor bell_;
  Watch watch_;
  std::mutex mutex_;
  std::vector<std::function<void()>> actions_;
};

}  // namespace prostore::xen
