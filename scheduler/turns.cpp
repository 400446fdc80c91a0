#include "scheduler/turns.h"

namespace prostore {
namespace {

// When nobody has wanted the disk for this long, it is held for nobody.
constexpr Duration kLull = 50ms;
// Longer than a client takes to send its next request.
constexpr Duration kSpareAfter = 5ms;
constexpr Duration kSpareInterval = 2ms;

bool transfers(const Request& request) {
  return request.op == Op::kRead || request.op == Op::kWrite;
}

}  // namespace

TurnScheduler::TurnScheduler(Clock& clock, Device& device, Streams& streams,
                             std::unique_ptr<TurnOrder> order, OnSpareTime on_spare_time)
    : clock_(clock),
      device_(device),
      streams_(streams),
      order_(std::move(order)),
      on_spare_time_(std::move(on_spare_time)),
      timer_(clock, [this] { on_timer(); }) {}

void TurnScheduler::submit(Request& request) {
  Stream& stream = streams_.of(request);
  if (request.cause == Cause::kDemand) {
    if (demand_++ == 0 && clock_.now() >= last_demand_ + kLull) {
      last_lull_ = clock_.now();
    }
    if (stream.demand++ == 0 && stream.turns > 0) {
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

void TurnScheduler::on_complete(const Request& request) {
  if (request.cause == Cause::kDemand) {
    --demand_;
    turn_->owner->demand = std::max(turn_->owner->demand - 1, 0);
    last_demand_ = turn_->owner->last_demand = clock_.now();
  }
  outstanding_ -= in_device_.front();
  completed_ += in_device_.front();
  in_device_.pop_front();
  busy_ += clock_.now() - std::exchange(busy_since_, clock_.now());
  advance();
}

std::deque<Request*> TurnScheduler::take_waiting() {
  upcoming_.reset();
  if (turn_) {
    turn_->closing = true;
  }
  return streams_.take_waiting();
}

void TurnScheduler::advance() {
  while (true) {
    if (!turn_) {
      const std::optional<Turn> next = upcoming_ ? std::exchange(upcoming_, {}) : next_turn();
      if (!next) {
        return;
      }
      turn_ = {next->stream, next->length, clock_.now()};
      next->stream->next_sequential = Lba{-1};
      ++next->stream->turns;
    }
    feed();
    if (!in_device_.empty()) {
      return;
    }
    if (!turn_->closing && keeps_its_place(*turn_->owner)) {
      wait_for_owner();
      return;
    }
    turn_->closing = true;
    if (std::exchange(turn_->wrote, false)) {
      flush_ = {.op = Op::kFlush,
                .client = turn_->owner->client,
                .cause = Cause::kUpkeep,
                .of_scheduler = true};
      dispatch(flush_);
      return;
    }
    settle_account();
    turn_.reset();
  }
}

std::optional<Turn> TurnScheduler::next_turn() {
  while (streams_.competing() > 0) {
    const Turn turn = order_->next();
    if (keeps_its_place(*turn.stream)) {
      return turn;
    }
    order_->leave(*turn.stream);
    streams_.set_competing(*turn.stream, false);
  }
  return std::nullopt;
}

bool TurnScheduler::keeps_its_place(const Stream& stream) const {
  const Instant now = clock_.now();
  const bool lull = demand_ == 0 && now >= last_demand_ + kLull;
  const bool at_device = turn_ && turn_->owner == &stream && !in_device_.empty();
  return !stream.waiting.empty() || at_device ||
         (!lull && stream.last_demand >= last_lull_ &&
          stream.last_demand > now - order_->patience(stream));
}

void TurnScheduler::feed() {
  std::deque<Request*>& waiting = turn_->owner->waiting;
  if (!turn_->closing && used_up()) {
    renew_or_close();
  }
  while (!turn_->closing && !waiting.empty() && outstanding() < device_.queue_depth() &&
         (in_device_.empty() || !used_up())) {
    Request& request = *waiting.front();
    waiting.pop_front();
    dispatch(request);
  }
}

// A device may answer writes from its cache, and then only their estimate shows what they cost.
bool TurnScheduler::used_up() const {
  const CostEstimate& cost = turn_->owner->cost;
  return clock_.now() - turn_->start + cost.of(outstanding_) >= turn_->length ||
         (turn_->wrote && cost.of(turn_->dispatched) >= turn_->length);
}

// A stream that has the next turn too goes on without emptying the device. One that wrote beside
// others does not, since only the flush shows what it has used.
void TurnScheduler::renew_or_close() {
  Stream& owner = *turn_->owner;
  owner.backlog += (owner.cost.of({.seeks = outstanding_.seeks}) - owner.backlog) / 2;
  const Duration advance = owner.cost.of(outstanding_);
  order_->charge(owner, clock_.now() - turn_->start + advance - turn_->advance);
  turn_->advance = clock_.now() - turn_->start + advance;

  upcoming_ = next_turn();
  if (!upcoming_ || upcoming_->stream != &owner || (turn_->wrote && streams_.competing() > 1)) {
    turn_->closing = true;
    return;
  }
  const Duration length = std::exchange(upcoming_, {})->length;
  settle_account();
  turn_ = {&owner, length, clock_.now(), outstanding_, {}, false, turn_->wrote};
}

void TurnScheduler::dispatch(Request& request) {
  Work work;
  if (transfers(request)) {
    const Lba expected = std::exchange(turn_->owner->next_sequential, request.extent.end());
    work = request.extent.start == expected ? Work{0, request.extent.bytes()} : Work{1};
  }
  if (in_device_.empty()) {
    busy_since_ = clock_.now();
  }
  in_device_.push_back(work);
  outstanding_ += work;
  turn_->dispatched += work;
  turn_->wrote = turn_->wrote || (request.op == Op::kWrite && !request.force_media);
  device_.submit(request);
}

void TurnScheduler::settle_account() {
  Stream& owner = *turn_->owner;
  const Duration elapsed = clock_.now() - turn_->start;
  owner.disk_time += elapsed;
  streams_.on_turn(owner, turn_->start);
  owner.cost.learn(std::exchange(completed_, {}), std::exchange(busy_, {}));
  if (owner.competing) {
    order_->charge(owner, elapsed - turn_->advance);
  }
}

void TurnScheduler::wait_for_owner() {
  const Instant now = clock_.now();
  const Instant last = turn_->owner->last_demand;
  timer_.start_at(std::min({turn_->start + turn_->length, last + order_->patience(*turn_->owner),
                            std::max(last + kSpareAfter, now + kSpareInterval)}));
}

void TurnScheduler::on_timer() {
  advance();
  if (turn_ && !turn_->closing && in_device_.empty() &&
      clock_.now() >= turn_->owner->last_demand + kSpareAfter) {
    on_spare_time_(*turn_->owner, turn_->start + turn_->length - clock_.now());
  }
}

}  // namespace prostore
