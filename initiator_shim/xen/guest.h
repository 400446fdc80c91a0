#pragma once

#include <deque>

#include "core/clock.h"
#include "initiator_shim/client_cache.h"
#include "initiator_shim/xen/guest_link.h"

namespace prostore::xen {

// How long a DomU that has been prompt gets a PULL to itself.
inline constexpr Duration kGrace = 50ms;
// How long any answer is waited for: half of the time after which the target forgets a signal.
inline constexpr Duration kPatience = 1s;

// Dom0's dealings with the agent of one virtual disk, whose word it never takes on trust.
class Guest {
 public:
  struct Shared {
    Clock& clock;
    GuestLink& link;
    std::uint32_t last_id;
    std::function<void()> on_change;  // Anything that a guest's getters say may have changed.
  };

  // `extent` is the disk's place in the LUN.
  Guest(Shared& shared, Vbd vbd, Extent extent);

  Extent extent() const { return extent_; }
  // What it claims, if it is worth asking for that.
  Sectors dirty() const { return answering_ && !rest_timer_.running() ? claimed_ : Sectors{}; }
  bool busy() const { return !jobs_.empty(); }
  // Whether its last turn brought data within kGrace.
  bool prompt() const { return prompt_; }

  // `start` is an address in the LUN. Calls `done` within kPatience, with what was really written.
  void pull(std::optional<Lba> start, Sectors length, int max_writes, ClientCache::Handled done);
  // `written` is what Dom0 has seen it write since the last signal.
  void on_report(std::string_view text, Sectors written);
  // Ends its PULLs, and takes no more until it has answered the last signal.
  void give_up();

 private:
  struct Job {
    Signal signal;
    Instant deadline;
    ClientCache::Handled done;
  };

  void send(Signal signal);
  void start_first_job();
  void on_answer(Sectors claimed, Sectors written);
  void on_overdue();
  bool floods();
  void complain(const std::string& fault);

  Shared& shared_;
  Vbd vbd_;
  Extent extent_;
  std::deque<Job> jobs_;  // The first has been sent.
  std::optional<Signal> unanswered_;
  SignalId last_sent_ = SignalId::kNone;
  Instant sent_at_;
  bool answering_ = false;
  bool prompt_ = true;
  Sectors claimed_;
  Duration rest_{};
  Instant window_end_;
  int reports_left_ = 0;
  Instant next_complaint_;
  Timer overdue_timer_;
  Timer rest_timer_;
  Timer mute_timer_;
};

}  // namespace prostore::xen
