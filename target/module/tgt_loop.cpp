#include "target/module/tgt_loop.h"

#include <sys/epoll.h>

#include <ctime>

#include "target/module/tgt_command.h"
#include "target/supervisor/contract.h"

namespace prostore {

void log_to_tgtd(std::string_view message) {
  tgt::log_error("%s%.*s\n", supervision::kLogPrefix, static_cast<int>(message.size()),
                 message.data());
}

TgtLoop::TgtLoop(std::function<Duration()> on_settled) : on_settled_(std::move(on_settled)) {
  tgt::tgt_init_sched_event(
      &settling_,
      [](tgt::ScheduledEvent* event) { static_cast<Settling*>(event)->loop->settle(false); },
      nullptr);
  const auto on_ready = [](int /*fd*/, int /*events*/, void* self) {
    static_cast<TgtLoop*>(self)->settle(true);
  };
  checked(tgt::tgt_event_add(events_.fd(), EPOLLIN, on_ready, this), "cannot join tgtd's loop");
}

Duration TgtLoop::cpu_time() const {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return std::chrono::seconds(used.tv_sec) + Duration(used.tv_nsec) - spun_;
}

// A pass of tgtd's loop counts as spinning if it began within `lead` of a deadline, and no command
// arrived or finished in it.
void TgtLoop::account_for_spin(bool worked, Duration lead) {
  const Instant now = events_.clock().now();
  if (spinning_since_ && !worked) {
    spun_ += now - *spinning_since_;
  }
  const std::optional<Instant> next = events_.clock().next_deadline();
  spinning_since_ = next && *next - lead <= now ? std::optional(now) : std::nullopt;
}

void TgtLoop::enter() {
  spinning_since_.reset();
  events_.catch_up();
  tgt::tgt_add_sched_event(&settling_);
}

void TgtLoop::finish(tgt::Command& command, const scsi::Result& result, Deadline deadline) {
  finished_.push_back({&command, result, deadline});
}

void TgtLoop::settle(bool poll) noexcept {
  try {
    if (poll) {
      events_.run_ready();
    } else {
      events_.catch_up();
    }
    const bool worked = !finished_.empty();
    while (!finished_.empty()) {
      const Finished next = finished_.front();
      finished_.pop_front();
      if (next.deadline.lateness != nullptr) {
        const Instant now = events_.wall_time();
        if (const auto warning = next.deadline.lateness->add(now, now - next.deadline.due)) {
          log_to_tgtd(*warning);
        }
      }
      tgt::target_cmd_io_done(next.command, tgt::set_result(*next.command, next.result));
    }
    // A timer that is due within the lead leaves the descriptor readable, so tgtd polls it along
    // with its sockets, and nothing waits on the spin.
    const Duration lead = on_settled_();
    events_.arm(lead);
    account_for_spin(worked, lead);
  } catch (const std::exception& error) {
    log_to_tgtd(error.what());
  }
}

}  // namespace prostore
