#include "lab/replay/dispatcher.h"

#include <fmt/format.h>

#include "core/error.h"
#include "lab/replay/pacer.h"

namespace prostore::replay {
namespace {

constexpr std::size_t kLargestBatch = 32;
// To join a batch, a request may be issued early by at most this much.
constexpr Duration kEarliest = 50us;
constexpr Duration kProgressInterval = 100ms;
constexpr Duration kStarvedSleep = 200us;
// Printing a line takes less than this.
constexpr Duration kSlackForProgress = 200us;
// On a virtual clock, waking at every progress interval would take too long over years of idleness.
constexpr Duration kLongestVirtualSleep = 24h;

// A request in flight. If it is too long for one command, its pieces are issued one after another.
struct Flight : Io {
  Extent whole;
  Instant issued;
};

class Dispatcher {
 public:
  Dispatcher(Steps& steps, Target& target, const Pace& pace, const OnProgress& on_progress)
      : steps_(steps),
        target_(target),
        on_progress_(on_progress),
        flights_(pace.most_outstanding()),
        next_(steps.next()),
        ended_(!next_),
        outcome_{.calibration = calibrate(target)},
        start_(target.now()),
        pacer_(pace, start_),
        next_progress_(start_ + kProgressInterval) {
    for (Flight& flight : flights_) {
      spare_.push_back(&flight);
    }
  }

  Outcome run() && {
    while (!ended_ || pacer_.outstanding() > 0) {
      try {
        advance();
      } catch (...) {
        if (error_) {
          throw;  // A second error: even waiting for the outstanding requests fails.
        }
        give_up(std::current_exception());
      }
    }
    if (error_) {
      std::rethrow_exception(error_);
    }
    return std::move(outcome_);
  }

 private:
  void advance() {
    if (!next_ && !ended_) {
      take_next();
    }
    const Instant due = (next_ ? pacer_.due(*next_) : std::nullopt).value_or(Instant::max());
    const Instant now = target_.now();
    const Calibration& costs = outcome_.calibration;
    if (now >= next_progress_ &&
        (due - now > kSlackForProgress || now >= next_progress_ + kProgressInterval)) {
      report_progress(now);
    } else if (!next_ && !ended_) {
      collect(now + kStarvedSleep);
    } else if (!next_ && pacer_.outstanding() == 0) {
      return;
    } else if (due <= now) {
      issue_batch(now);
      collect(now);
    } else if (due - now > costs.wake_margin) {
      const Duration longest = costs.wake_margin == 0ns ? kLongestVirtualSleep : kProgressInterval;
      collect(std::min(due - costs.wake_margin, now + longest));
    } else if (due - now > costs.issue_cost) {
      collect(now);  // Any closer to the due time, handling a completion would delay the request.
    }
  }

  void issue_batch(Instant now) {
    Duration& cost = outcome_.calibration.issue_cost;
    batch_.clear();
    for (std::optional<Instant> due; next_ && batch_.size() < kLargestBatch &&
                                     (due = pacer_.due(*next_)) &&
                                     *due <= now + std::min(cost, kEarliest);) {
      launch(*next_, now, std::max(now - *due, 0ns));
      take_next();
    }
    target_.submit(batch_);
    ++outcome_.calls;
    // A real request costs more than the calibration's empty one. Stepping towards each sample
    // tracks the median, and ignores outliers.
    if (batch_.size() == 1 && cost > 0ns) {
      cost += (target_.now() - now > cost ? 1 : -1) * (cost / 16);
    }
  }

  void launch(const Step& step, Instant now, Duration lateness) {
    Flight& flight = *spare_.back();
    spare_.pop_back();
    flight = {{.op = step.op, .extent = first_piece(step.op, step.extent)}, step.extent, now};
    batch_.push_back(&flight);
    ++served(step.op).issued;
    outcome_.accuracy.on_issue(step, now - start_, lateness, pacer_.outstanding());
    pacer_.on_issue(step, now);
  }

  // Must neither throw nor block, since a batch may be waiting to be submitted.
  void take_next() {
    next_.reset();
    if (!steps_.ready()) {
      outcome_.starved = true;
      return;
    }
    try {
      next_ = steps_.next();
      ended_ = !next_;
    } catch (...) {
      give_up(std::current_exception());
    }
  }

  static Extent first_piece(Op op, Extent extent) {
    return op == Op::kDiscard
               ? extent
               : extent.intersection({extent.start, to_sectors(Io::kLongestTransfer)});
  }

  void collect(Instant deadline) {
    completed_.clear();
    target_.collect(deadline, completed_);
    for (Io* io : completed_) {
      auto& flight = static_cast<Flight&>(*io);
      const Extent rest = Extent::between(flight.extent.end(), flight.whole.end());
      if (flight.error || rest.empty() || error_ || outcome_.stopped) {
        land(flight);
      } else {
        flight.extent = first_piece(flight.op, rest);
        target_.submit(std::array{io});
      }
    }
  }

  void land(Flight& flight) {
    const Duration latency = std::max(flight.completed - flight.issued, 0ns);
    const bool was_full = pacer_.is_full();
    pacer_.on_complete(latency, flight.completed);
    if (was_full && next_ && pacer_.due(*next_).value_or(Instant::max()) < flight.completed) {
      outcome_.filled_queue = true;
    }
    spare_.push_back(&flight);
    outcome_.wall = std::max(outcome_.wall, flight.completed - start_);
    if (flight.error) {
      constexpr std::array kNames{"read", "write", "flush", "trim"};
      give_up(std::make_exception_ptr(
          Failure(fmt::format("a {} of {} bytes at offset {} failed after {:.3f} s: {}",
                              kNames[static_cast<std::size_t>(flight.op)],
                              flight.extent.bytes().count(), flight.extent.start.offset().count(),
                              to_seconds(outcome_.wall), flight.error.message()))));
      return;
    }
    served(flight.op).latency.add(latency);
    served(flight.op).bytes += Extent::between(flight.whole.start, flight.extent.end()).bytes();
  }

  void report_progress(Instant now) {
    next_progress_ = now + kProgressInterval;
    outcome_.wall = now - start_;
    if (!error_ && !on_progress_(outcome_) && !ended_) {
      outcome_.stopped = ended_ = true;
      next_.reset();
    }
  }

  void give_up(const std::exception_ptr& error) {
    error_ = error_ ? error_ : error;
    ended_ = true;
    next_.reset();
  }

  Served& served(Op op) { return outcome_.by_op[static_cast<std::size_t>(op)]; }

  Steps& steps_;
  Target& target_;
  const OnProgress& on_progress_;
  std::vector<Flight> flights_;
  std::vector<Flight*> spare_;
  std::vector<Io*> batch_;
  std::vector<Io*> completed_;
  std::optional<Step> next_;
  bool ended_;  // No more steps are to be issued.
  Outcome outcome_;
  Instant start_;
  Pacer pacer_;
  Instant next_progress_;
  std::exception_ptr error_;
};

}  // namespace

Outcome dispatch(Steps& steps, Target& target, const Pace& pace, const OnProgress& on_progress) {
  return Dispatcher(steps, target, pace, on_progress).run();
}

}  // namespace prostore::replay
