#include "monitors/opportunity_detector.h"

namespace prostore {
namespace {

// An app may start nothing when the period is predicted to end within kNearEnd. If the period goes
// on, the apps are asked again kMoment after the predicted end.
constexpr Duration kNearEnd = 1s;
constexpr Duration kMoment = 1ms;

}  // namespace

OpportunityDetector::OpportunityDetector(Clock& clock, Monitors& monitors, Offer offer)
    : clock_(clock),
      workload_(monitors.workload),
      disk_(monitors.disk_state),
      actuator_(monitors.actuator),
      offer_(std::move(offer)),
      wait_timer_(clock, [this] { on_wait_over(); }),
      offer_timer_(clock, [this] { offer_idle_time(); }),
      grace_timer_(clock, [this] { offer_idle_time(); }) {
  monitors.actuator.add_listener([this](const SignalEvent& event) { on_signal_event(event); });
  restart_wait();
}

void OpportunityDetector::declare(Settings& settings) {
  settings.declare("idle.wait", wait_, {0s, 1h},
                   "Time since the last request after which the disk counts as idle");
  settings.declare("idle.queue-depth", max_queue_depth_, {0, 1024},
                   "Outstanding requests with which the disk still counts as idle");
  settings.declare("idle.grace", grace_, {100us, 1min},
                   "How long an idle disk waits for a signal's I/O before it tries another client");
}

void OpportunityDetector::on_arrival(const Request& request) {
  if (request.cause == Cause::kDemand) {
    if (idle_) {
      predictor_.add(clock_.now() - quiet_since_);
    }
    restart_wait();
  }
}

void OpportunityDetector::on_complete(const Request& request) {
  if (request.cause == Cause::kDemand && workload_.outstanding_demand() == max_queue_depth_) {
    restart_wait();
  } else if (request.cause == Cause::kSignal && actuator_.awaits_answer_from(request.client)) {
    grace_timer_.start_after(grace_);  // Its report is on the way.
  }
}

void OpportunityDetector::on_settings_changed(bool wanted) {
  wanted_ = wanted;
  if (idle_) {
    offer_soon();
  } else {
    wait_timer_.start_at(quiet_since_ + wait_);
  }
}

// This runs for every request on a busy disk, so it does not move a running timer. `on_wait_over`
// finds the new deadline when the timer fires.
void OpportunityDetector::restart_wait() {
  idle_ = false;
  quiet_since_ = clock_.now();
  if (!wait_timer_.running()) {
    wait_timer_.start_after(wait_);
  }
}

void OpportunityDetector::on_wait_over() {
  if (clock_.now() < quiet_since_ + wait_) {
    wait_timer_.start_at(quiet_since_ + wait_);
  } else if (shallow()) {
    idle_ = true;
    ++idle_periods_;
    offer_idle_time();
  }
}

void OpportunityDetector::on_signal_event(const SignalEvent& event) {
  if (event.signal.kind == SignalKind::kDrop) {
    return;
  }
  if (event.type == SignalEvent::Type::kSent) {
    grace_timer_.start_after(grace_);
    return;
  }
  if (event.type == SignalEvent::Type::kAnswered) {
    grace_timer_.cancel();
  }
  offer_soon();
}

bool OpportunityDetector::drained() const {
  return workload_.outstanding() + disk_.state().pending_writes() <= max_queue_depth_;
}

// The time is offered in small pieces, since its owner may want it back.
void OpportunityDetector::offer_to(Owner owner, Duration left) {
  const IdlePeriod period{
      {}, {left, std::min(left, IdlePredictor::kSmallPiece)}, workload_, disk_, owner};
  const int outstanding = workload_.outstanding();
  offer_(period, [&] {
    return workload_.outstanding() == outstanding && !actuator_.awaits_answer_from(owner.client);
  });
}

void OpportunityDetector::offer_idle_time() {
  const auto free = [this] {
    return wanted_ && idle_ && drained() && !grace_timer_.running() && !disk_.state().in_standby;
  };
  if (!free()) {
    return;
  }
  const Duration elapsed = clock_.now() - quiet_since_;
  const IdlePeriod period{elapsed, predictor_.forecast(elapsed), workload_, disk_};
  offer_(period, free);
  if (free() && period.forecast.remaining < kNearEnd) {
    offer_timer_.start_after(period.forecast.remaining + kMoment);
  }
}

}  // namespace prostore
