#include "os/event_loop.h"

#include <sys/epoll.h>
#include <sys/timerfd.h>

#include <array>
#include <span>

namespace prostore {
namespace {

constexpr std::uint64_t kTimerNumber = 0;

}  // namespace

EventLoop::EventLoop()
    : origin_(std::chrono::steady_clock::now()),
      epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "cannot make an event loop")),
      timer_(checked(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC), "cannot make a timer")) {
  epoll_event event{.events = EPOLLIN, .data = {.u64 = kTimerNumber}};
  checked(epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, timer_.get(), &event), "cannot watch a timer");
}

Instant EventLoop::wall_time() const { return Instant(std::chrono::steady_clock::now() - origin_); }

// Setting a timerfd also clears its readiness, so it is never read.
void EventLoop::arm(Duration lead) {
  const std::optional<Instant> next = clock_.next_deadline();
  const Instant deadline = next ? *next - lead : Instant::max();
  if (deadline == armed_for_) {
    return;
  }
  armed_for_ = deadline;
  itimerspec setting{};
  if (deadline != Instant::max()) {
    const Duration absolute = origin_.time_since_epoch() + deadline.time_since_epoch();
    setting.it_value = {.tv_sec = absolute / 1s, .tv_nsec = (absolute % 1s).count()};
  }
  checked(timerfd_settime(timer_.get(), TFD_TIMER_ABSTIME, &setting, nullptr),
          "cannot set a timer");
}

void EventLoop::run_once(int timeout_ms) {
  std::array<epoll_event, 64> events{};
  const int ready = epoll_wait(epoll_.get(), events.data(), events.size(), timeout_ms);
  catch_up();
  for (const epoll_event& event : std::span(events).first(std::max(ready, 0))) {
    const std::uint64_t number = event.data.u64;
    if (const auto found = handlers_.find(number); found != handlers_.end()) {
      const std::shared_ptr<Handler> keep_alive = found->second;
      (*keep_alive)(event.events);
    }
  }
}

void EventLoop::run_until(const std::function<bool()>& done) {
  while (!done()) {
    arm();
    run_once(-1);
  }
}

Watch::Watch(EventLoop& loop, int fd, std::uint32_t events, EventLoop::Handler handler)
    : loop_(loop), fd_(fd), events_(events), number_(++loop.last_watch_) {
  checked(control(EPOLL_CTL_ADD), "cannot watch a descriptor");
  loop_.handlers_.emplace(number_, std::make_shared<EventLoop::Handler>(std::move(handler)));
}

Watch::~Watch() {
  control(EPOLL_CTL_DEL);
  loop_.handlers_.erase(number_);
}

void Watch::set_events(std::uint32_t events) {
  if (std::exchange(events_, events) != events) {
    checked(control(EPOLL_CTL_MOD), "cannot watch a descriptor");
  }
}

int Watch::control(int operation) const {
  epoll_event event{.events = events_, .data = {.u64 = number_}};
  return epoll_ctl(loop_.epoll_.get(), operation, fd_, &event);
}

}  // namespace prostore
