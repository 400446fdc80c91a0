#pragma once

#include <memory>
#include <optional>

#include "core/clock.h"
#include "scheduler/scheduler.h"
#include "scheduler/stream.h"

namespace prostore {

// Time slices are cut short of what efficiency asks, rather than let a request wait longer than
// this for the next. Initiators give up on a command after 30 s.
inline constexpr Duration kLongRound = 6s;

struct TimeSlice {
  Stream* stream;
  Duration length;
};

// As a deep queue empties, the device has less and less to choose from. This is about what that
// adds to the time of those requests.
constexpr Duration lost_in_draining(Duration backlog) { return backlog / 2; }

// The order of time slices, which is all that tells Argon's scheduler from QBox's.
class SliceOrder {
 public:
  virtual ~SliceOrder() = default;

  virtual void join(Stream& stream) = 0;
  virtual void leave(Stream& stream) = 0;
  // Whose time slice comes now. Some stream has joined.
  virtual TimeSlice next() = 0;
  // Disk time that the stream has used. It is negative when it corrects an estimate.
  virtual void charge(Stream& stream, Duration time) = 0;
  // How long after its last demand the disk still waits for a stream that has no request.
  virtual Duration patience(const Stream& stream) const = 0;
};

// Gives the device to one stream at a time. Then no stream's requests come between another's, and
// the time that the device takes is that stream's, however it reorders and however many disks it
// has. It sees completions and nothing else.
//
// A time slice passes requests on until those would outlast it, by the stream's estimated costs. It
// ends when they are done and, if any wrote, flushed: the device would otherwise write in others'
// time.
class TimeSliceScheduler final : public Scheduler {
 public:
  // Hears, again and again, while a stream leaves its time slice unused.
  using OnSpareTime = std::function<void(const Stream& owner, Duration left)>;

  TimeSliceScheduler(Clock& clock, RequestSink& device, Streams& streams,
                     std::unique_ptr<SliceOrder> order, OnSpareTime on_spare_time);

  void submit(Request& request) override;
  void on_complete(const Request& request) override;
  std::deque<Request*> take_waiting() override;
  int outstanding() const override { return static_cast<int>(in_device_.size()); }

 private:
  struct Present {
    Stream* owner;
    Duration length;
    Instant start;
    Work dispatched;     // With what was outstanding at the start.
    Duration advance{};  // Charged already, for that.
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
  void settle_account();
  void wait_for_owner();
  void on_timer();

  Clock& clock_;
  RequestSink& device_;
  Streams& streams_;
  std::unique_ptr<SliceOrder> order_;
  OnSpareTime on_spare_time_;

  std::optional<Present> slice_;
  std::optional<TimeSlice> upcoming_;
  std::deque<Work> in_device_;  // In the order of dispatch, which will do for completions.
  Work outstanding_;
  Work completed_;  // These two are the owner's window so far.
  Duration busy_{};
  Instant busy_since_;
  Request flush_;

  int demand_ = 0;  // Waiting or outstanding.
  Instant last_demand_;
  Instant last_lull_ = Instant::min();
  Timer timer_;
};

}  // namespace prostore
