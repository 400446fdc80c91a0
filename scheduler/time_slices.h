#pragma once

#include <memory>
#include <optional>

#include "core/clock.h"
#include "scheduler/scheduler.h"
#include "scheduler/stream.h"

namespace prostore {

// Time slices are shortened, at a cost in efficiency, so that a round of all streams takes about
// this long at most. Initiators give up on a command after 30 s.
inline constexpr Duration kLongRound = 6s;

struct TimeSlice {
  Stream* stream;
  Duration length;
};

// Estimates the extra time that requests costing `backlog` take when the queue is drained. As a
// deep queue empties, the device has fewer requests to choose from, so its seeks get longer.
constexpr Duration lost_in_draining(Duration backlog) { return backlog / 2; }

// Decides the order and length of time slices. Argon's and QBox's schedulers differ only in this.
class SliceOrder {
 public:
  virtual ~SliceOrder() = default;

  // These two are called when a stream starts and stops competing for the disk.
  virtual void join(Stream& stream) = 0;
  virtual void leave(Stream& stream) = 0;
  // Gives the next time slice. At least one stream must have joined.
  virtual TimeSlice next() = 0;
  // Charges the stream for disk time. `time` is negative when it corrects too high an estimate.
  virtual void charge(Stream& stream, Duration time) = 0;
  // Gives how long after its last demand the disk is kept for a stream that has no request.
  virtual Duration patience(const Stream& stream) const = 0;
};

// Gives the device to one stream at a time. Streams' requests therefore never interleave, and all
// of the device's time in a slice can be charged to one stream, however the device reorders
// requests and however many drives it has. The scheduler needs to see only completions.
//
// A time slice dispatches requests until their estimated cost would outlast it. It ends when they
// have completed and any writes have been flushed. Without the flush, the device would write its
// cache back during other streams' time.
class TimeSliceScheduler final : public Scheduler {
 public:
  // Is called repeatedly, from a timer, while a stream leaves its time slice unused.
  using OnSpareTime = std::function<void(const Stream& owner, Duration left)>;

  TimeSliceScheduler(Clock& clock, RequestSink& device, Streams& streams,
                     std::unique_ptr<SliceOrder> order, OnSpareTime on_spare_time);

  void submit(Request& request) override;
  void on_complete(const Request& request) override;
  std::deque<Request*> take_waiting() override;
  int outstanding() const override { return static_cast<int>(in_device_.size()); }

 private:
  struct ActiveSlice {
    Stream* owner;
    Duration length;
    Instant start;
    Work dispatched;     // Includes the work that was outstanding when the slice started.
    Duration advance{};  // The time that has already been charged for this slice.
    bool closing = false;
    bool wrote = false;
  };

  void advance();
  std::optional<TimeSlice> next_slice();
  bool keeps_its_place(const Stream& stream) const;
  void feed();
  bool used_up() const;
  void renew_or_close();
  void dispatch(Request& request);
  void charge_slice();
  void wait_for_owner();
  void on_timer();

  Clock& clock_;
  RequestSink& device_;
  Streams& streams_;
  std::unique_ptr<SliceOrder> order_;
  OnSpareTime on_spare_time_;

  std::optional<ActiveSlice> slice_;
  std::optional<TimeSlice> upcoming_;
  // In dispatch order. The estimates assume that requests complete in that order too.
  std::deque<Work> in_device_;
  Work outstanding_;
  Work completed_;  // This and `busy_` are what the owner's CostEstimate learns from next.
  Duration busy_{};
  Instant busy_since_;
  Request flush_;

  int demand_ = 0;  // The number of demand requests that are waiting or outstanding.
  Instant last_demand_;
  Instant last_lull_ = Instant::min();
  Timer timer_;
};

}  // namespace prostore
