#include "target/passthrough/job_thread.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include <system_error>

#include "os/signals.h"

namespace prostore {

JobThread::JobThread(EventLoop& loop)
    : finished_(checked(eventfd(0, EFD_CLOEXEC), "cannot make an eventfd")),
      watch_(loop, finished_.get(), EPOLLIN, [this](std::uint32_t /*events*/) { on_finished(); }) {}

JobThread::~JobThread() {
  if (thread_.joinable()) {
    thread_.join();
  }
}

void JobThread::run(std::function<void()> body, std::function<void()> done) {
  jobs_.push_back({std::move(body), std::move(done)});
  if (jobs_.size() == 1) {
    start_next();
  }
}

void JobThread::start_next() {
  const auto work = [this, &body = jobs_.front().body] {
    body();
    eventfd_write(finished_.get(), 1);
  };
  try {
    thread_ = start_quiet_thread(work);
  } catch (const std::system_error&) {
    work();  // With no thread to be had, holding up the loop is better than losing the job.
  }
}

void JobThread::on_finished() {
  eventfd_t count = 0;
  eventfd_read(finished_.get(), &count);
  if (thread_.joinable()) {
    thread_.join();
  }
  const std::function<void()> done = std::move(jobs_.front().done);
  jobs_.pop_front();
  if (!jobs_.empty()) {
    start_next();
  }
  done();
}

}  // namespace prostore
