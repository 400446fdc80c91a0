#include "engine/timing_stack.h"

namespace prostore {
namespace {

// A write that is done is on the platters, or else the cache that took it holds its token.
void release_unwritten(Request& request) {
  if (request.op == Op::kWrite) {
    request.unwritten = nullptr;
  }
}

}  // namespace

TimingStack::TimingStack(Clock& clock, Hardware& hardware, Monitors& monitors, AppHost& apps,
                         Faults& faults, const Watchers& watchers,
                         std::function<void(Request&)> on_answer)
    : clock_(clock),
      hardware_(hardware),
      monitors_(monitors),
      apps_(apps),
      faults_(faults),
      watchers_(watchers),
      on_answer_(std::move(on_answer)),
      scheduler_(clock, hardware.device(), hardware.device().typical_cost(), hardware.luns(),
                 to_sectors(hardware.lun_size()),
                 {.finish = [this](Request& request) { finish(request); },
                  .on_spare_time =
                      [&apps](const Stream& owner, Duration left) {
                        apps.detector().offer_to({owner.client, owner.lun}, left);
                      }}),
      stalled_(clock, [this](Request& request) { take_from_device(request); }),
      held_timer_(clock, [this] { answer_held_writes(); }) {
  hardware.connect(*this);
  monitors.gauges.queue_length = [this] {
    return monitors_.workload.outstanding() + scheduler_.cache().own_requests() +
           device_state_.pending_writes();
  };
  monitors.gauges.write_cache_fill = [this] {
    return std::max(device_state_.write_cache_fill, scheduler_.cache().unwritten_share());
  };
  scheduler_.watch_slices([&watchers](const Stream& owner, Instant start) {
    if (watchers.timeline != nullptr) {
      watchers.timeline->on_slice_end(owner, start);
    }
  });
}

void TimingStack::submit(Request& request) {
  request.arrival = clock_.now();
  request.buffer_hit = false;
  faults_.on_arrival(request);
  if (watchers_.tap && request.cause != Cause::kBackground) {
    watchers_.tap(request, Watchers::Moment::kArrival);
  }
  monitors_.workload.on_arrival(request);
  dispatch(request);
  apps_.on_arrival(request);
}

void TimingStack::dispatch(Request& request) {
  // Clients send no flush to a disk that says it has no write cache, so the server cache must then
  // survive a power loss, as one with a battery does.
  if (request.unwritten && scheduler_.cache().in_use() && !hardware_.write_cache_enabled()) {
    request.unwritten = nullptr;
  }
  // An app's own request is not routed. It says itself whether it is a free-block request.
  if (request.cause != Cause::kBackground) {
    const Route route = apps_.route(request);
    request.free_block_until =
        route.free_block_for ? std::optional(clock_.now() + *route.free_block_for) : std::nullopt;
    if (route.taken) {
      return;
    }
  }
  request.free_block_until ? hardware_.device().submit(request) : scheduler_.submit(request);
}

// A fault that costs time stalls the device, and delays this answer and all later ones.
void TimingStack::on_complete(Request& request) {
  release_unwritten(request);
  const Duration lost = faults_.time_lost_by(request);
  const std::optional<Instant> stalled_until = stalled_.last_time();
  if (lost == 0s && !stalled_until) {
    take_from_device(request);
    return;
  }
  stalled_.add(request, stalled_until.value_or(clock_.now()) + lost);
  if (FaultControl* device = hardware_.capabilities().faults; device != nullptr && lost > 0s) {
    device->stall(lost);
  }
}

void TimingStack::take_from_device(Request& request) {
  if (request.free_block_until) {
    finish(request);
    return;
  }
  const bool of_scheduler = request.of_scheduler;  // The next call may destroy the request.
  scheduler_.on_complete(request);
  if (of_scheduler) {
    publish_state();
  }
}

void TimingStack::finish(Request& request) {
  release_unwritten(request);
  if (request.op == Op::kWrite && request.cause != Cause::kBackground && apps_.any_running()) {
    held_writes_.push_back(&request);
    answer_held_writes();
  } else {
    answer(request);
    review_held_writes();
  }
}

void TimingStack::answer(Request& request) {
  if (watchers_.tap && request.cause != Cause::kBackground) {
    watchers_.tap(request, Watchers::Moment::kAnswer);
  }
  if (watchers_.timeline != nullptr) {
    watchers_.timeline->on_answer(request);
  }
  monitors_.workload.on_complete(request);
  apps_.on_complete(request);
  on_answer_(request);
}

void TimingStack::answer_held_writes() {
  while (!held_writes_.empty() && apps_.may_acknowledge_write()) {
    Request& write = *held_writes_.front();
    held_writes_.pop_front();
    answer(write);
  }
}

// The review goes through a timer, so that no app runs inside the actuator.
void TimingStack::review_held_writes() {
  if (!held_writes_.empty()) {
    held_timer_.start_after(0s);
  }
}

void TimingStack::on_state(const DiskState& state) {
  device_state_ = state;
  publish_state();
}

// The apps see the server cache's own requests as they see the writes in the device's cache.
void TimingStack::publish_state() {
  DiskState state = device_state_;
  state.cached_writes += scheduler_.cache().own_requests();
  monitors_.disk_state.on_state(state);
  apps_.on_state(monitors_.disk_state.state());
}

}  // namespace prostore
