#pragma once

#include <deque>

#include "core/clock.h"
#include "initiator_shim/client_cache.h"
#include "initiator_shim/xen/guest_link.h"

namespace prostore::xen {

// How long a prompt DomU has to answer a PULL before the next DomU is asked too.
inline constexpr Duration kGrace = 50ms;
// How long Dom0 waits for any answer: half of the time after which the target forgets a signal.
inline constexpr Duration kPatience = 1s;

// Dom0's side of the channel to the agent of one virtual disk. It does not trust the agent: it
// checks claimed writes against blkback's counters, and limits the rate of reports.
class Guest {
 public:
  // The state that all the Guests of one Forwarder share.
  struct Shared {
    Clock& clock;
    GuestLink& link;
    std::uint32_t last_id;
    std::function<void()> on_change;  // Runs when a Guest's getters may have changed.
  };

  // Sends a hello to the agent. `extent` is the virtual disk's place in the LUN.
  Guest(Shared& shared, Vbd vbd, Extent extent);

  Extent extent() const { return extent_; }
  // The dirty amount that the agent claims. Zero while the agent does not answer, or is being
  // skipped after a turn that brought no data.
  Sectors dirty() const { return answering_ && !rest_timer_.running() ? claimed_ : Sectors{}; }
  bool busy() const { return !jobs_.empty(); }
  // Whether the DomU's last turn brought data within kGrace.
  bool prompt() const { return prompt_; }

  // Queues a PULL. `start` is an address in the LUN, or none for any dirty sectors. `done` runs
  // within kPatience, with the sectors that were really written. It runs at once, with zero, if the
  // agent is not answering or the queue is full.
  void pull(std::optional<Lba> start, Sectors length, int max_writes, ClientCache::Handled done);
  // Handles the content of the report node. `written` is how much blkback has seen the DomU write
  // since the last signal.
  void on_report(std::string_view text, Sectors written);
  // Ends all pending PULLs with zero sectors, and refuses new ones until the agent has answered the
  // last signal.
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
