#include "scheduler/time_slices.h"

namespace prostore {
namespace {

// After this long without any demand, the disk is no longer kept for a stream that has no request.
constexpr Duration kLull = 50ms;
// A slice's time counts as spare after this pause, which is longer than a client takes to send its
// next request.
constexpr Duration kSpareAfter = 5ms;
constexpr Duration kSpareInterval = 2ms;

bool transfers(const Request& request) {
  return request.op == Op::kRead || request.op == Op::kWrite;
}

}  // namespace

TimeSliceScheduler::TimeSliceScheduler(Clock& clock, RequestSink& device, Streams& streams,
                                       std::unique_ptr<SliceOrder> order, OnSpareTime on_spare_time)
    : clock_(clock),
      device_(device),
      streams_(streams),
      order_(std::move(order)),
      on_spare_time_(std::move(on_spare_time)),
      timer_(clock, [this] { on_timer(); }) {}

void TimeSliceScheduler::submit(Request& request) {
  Stream& stream = streams_.of(request);
  if (request.cause == Cause::kDemand) {
    if (demand_++ == 0 && clock_.now() >= last_demand_ + kLull) {
      last_lull_ = clock_.now();
    }
    if (stream.demand++ == 0 && stream.slices > 0) {
      const Duration gap = clock_.now() - std::max(stream.last_demand, Instant{});
      stream.think = std::min(gap, std::exchange(stream.last_gap, gap));
    }
    last_demand_ = stream.last_demand = clock_.now();
  }
  stream.waiting.push_back(&request);
  if (!stream.competing) {
    streams_.set_competing(stream, true);
    order_->join(stream);
  }
  advance();
}

void TimeSliceScheduler::on_complete(const Request& request) {
  if (request.cause == Cause::kDemand) {
    --demand_;
    slice_->owner->demand = std::max(slice_->owner->demand - 1, 0);
    last_demand_ = slice_->owner->last_demand = clock_.now();
  }
  outstanding_ -= in_device_.front();
  completed_ += in_device_.front();
  in_device_.pop_front();
  busy_ += clock_.now() - std::exchange(busy_since_, clock_.now());
  advance();
}

std::deque<Request*> TimeSliceScheduler::take_waiting() {
  upcoming_.reset();
  if (slice_) {
    slice_->closing = true;
  }
  return streams_.take_waiting();
}

void TimeSliceScheduler::advance() {
  while (true) {
    if (!slice_) {
      const std::optional<TimeSlice> next = upcoming_ ? std::exchange(upcoming_, {}) : next_slice();
      if (!next) {
        return;
      }
      slice_ = {next->stream, next->length, clock_.now()};
      next->stream->next_sequential = Lba{-1};
      ++next->stream->slices;
    }
    feed();
    if (!in_device_.empty()) {
      return;
    }
    if (!slice_->closing && keeps_its_place(*slice_->owner)) {
      wait_for_owner();
      return;
    }
    slice_->closing = true;
    if (std::exchange(slice_->wrote, false)) {
      flush_ = {.op = Op::kFlush,
                .client = slice_->owner->client,
                .cause = Cause::kBackground,
                .of_scheduler = true};
      dispatch(flush_);
      return;
    }
    charge_slice();
    slice_.reset();
  }
}

std::optional<TimeSlice> TimeSliceScheduler::next_slice() {
  while (streams_.competing() > 0) {
    const TimeSlice slice = order_->next();
    if (keeps_its_place(*slice.stream)) {
      return slice;
    }
    order_->leave(*slice.stream);
    streams_.set_competing(*slice.stream, false);
  }
  return std::nullopt;
}

bool TimeSliceScheduler::keeps_its_place(const Stream& stream) const {
  const Instant now = clock_.now();
  const bool lull = demand_ == 0 && now >= last_demand_ + kLull;
  const bool at_device = slice_ && slice_->owner == &stream && !in_device_.empty();
  return !stream.waiting.empty() || at_device ||
         (!lull && stream.last_demand >= last_lull_ &&
          stream.last_demand > now - order_->patience(stream));
}

void TimeSliceScheduler::feed() {
  std::deque<Request*>& waiting = slice_->owner->waiting;
  if (!slice_->closing && used_up()) {
    renew_or_close();
  }
  while (!slice_->closing && !waiting.empty() && outstanding() < device_.queue_depth() &&
         (in_device_.empty() || !used_up())) {
    Request& request = *waiting.front();
    waiting.pop_front();
    dispatch(request);
  }
}

// A device may answer writes from its cache, and then only their estimate shows what they cost.
bool TimeSliceScheduler::used_up() const {
  const CostEstimate& cost = slice_->owner->cost;
  return clock_.now() - slice_->start + cost.of(outstanding_) >= slice_->length ||
         (slice_->wrote && cost.of(slice_->dispatched) >= slice_->length);
}

// If the owner also has the next time slice, it continues without draining the device. The
// exception is an owner that wrote while others compete, since only a flush shows how much time it
// used.
void TimeSliceScheduler::renew_or_close() {
  Stream& owner = *slice_->owner;
  owner.backlog += (owner.cost.of({.seeks = outstanding_.seeks}) - owner.backlog) / 2;
  const Duration advance = owner.cost.of(outstanding_);
  order_->charge(owner, clock_.now() - slice_->start + advance - slice_->advance);
  slice_->advance = clock_.now() - slice_->start + advance;

  upcoming_ = next_slice();
  if (!upcoming_ || upcoming_->stream != &owner || (slice_->wrote && streams_.competing() > 1)) {
    slice_->closing = true;
    return;
  }
  const Duration length = std::exchange(upcoming_, {})->length;
  charge_slice();
  slice_ = {&owner, length, clock_.now(), outstanding_, {}, false, slice_->wrote};
}

void TimeSliceScheduler::dispatch(Request& request) {
  Work work;
  if (transfers(request)) {
    const Lba expected = std::exchange(slice_->owner->next_sequential, request.extent.end());
    work = request.extent.start == expected ? Work{0, request.extent.bytes()} : Work{1};
  }
  if (in_device_.empty()) {
    busy_since_ = clock_.now();
  }
  in_device_.push_back(work);
  outstanding_ += work;
  slice_->dispatched += work;
  slice_->wrote = slice_->wrote || (request.op == Op::kWrite && !request.fua);
  device_.submit(request);
}

void TimeSliceScheduler::charge_slice() {
  Stream& owner = *slice_->owner;
  const Duration elapsed = clock_.now() - slice_->start;
  owner.disk_time += elapsed;
  streams_.on_slice_end(owner, slice_->start);
  owner.cost.learn(std::exchange(completed_, {}), std::exchange(busy_, {}));
  if (owner.competing) {
    order_->charge(owner, elapsed - slice_->advance);
  }
}

void TimeSliceScheduler::wait_for_owner() {
  const Instant now = clock_.now();
  const Instant last = slice_->owner->last_demand;
  timer_.start_at(std::min({slice_->start + slice_->length, last + order_->patience(*slice_->owner),
                            std::max(last + kSpareAfter, now + kSpareInterval)}));
}

void TimeSliceScheduler::on_timer() {
  advance();
  if (slice_ && !slice_->closing && in_device_.empty() &&
      clock_.now() >= slice_->owner->last_demand + kSpareAfter) {
    on_spare_time_(*slice_->owner, slice_->start + slice_->length - clock_.now());
  }
}

}  // namespace prostore
