#include "monitors/opportunity_detector.h"

namespace prostore {
namespace {

// An app may start nothing when the period is predicted to end within kNearEnd. If the period goes
// on, the apps are asked again kMoment after the predicted end.
constexpr Duration kNearEnd = 1s;
constexpr Duration kMoment = 1ms;
// A client that sends one request after another leaves shorter gaps than this.
constexpr Duration kShortestPause = 1ms;

}  // namespace

OpportunityDetector::OpportunityDetector(Clock& clock, Monitors& monitors, Offer offer)
    : clock_(clock),
      workload_(monitors.workload),
      disk_(monitors.disk_state),
      actuator_(monitors.actuator),
      delays_(monitors.delays),
      head_return_(monitors.head_return),
      offer_(std::move(offer)),
      wait_timer_(clock, [this] { on_wait_over(); }),
      pause_timer_(clock, [this] { on_pause_begun(); }),
      offer_timer_(clock, [this] { offer_idle_time(); }),
      grace_timer_(clock, [this] { offer_idle_time(); }) {
  monitors.actuator.add_listener([this](const SignalEvent& event) { on_signal_event(event); });
  restart_wait();
}

void OpportunityDetector::declare(Settings& settings) {
  settings.declare("idle.wait", wait_, {0s, 1h},
                   "Time since the last request after which the disk counts as idle");
  settings.declare("idle.pauses", pauses_enabled_,
                   "Also use pauses shorter than idle.wait, unless that is above its default");
  delays_.declare(settings);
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
    if (paused_) {
      pause_predictor_.add(clock_.now() - quiet_since_);
    }
    restart_wait();
  }
}

void OpportunityDetector::on_complete(const Request& request) {
  if (wanted_) {
    delays_.on_complete(request);
    head_return_.on_complete(request);
  }
  if (request.cause == Cause::kDemand && workload_.outstanding_demand() == max_queue_depth_) {
    restart_wait();
  } else if (request.cause == Cause::kSignal && actuator_.awaits_answer_from(request.client)) {
    grace_timer_.start_after(grace_);  // Its report is on the way.
  }
}

void OpportunityDetector::on_settings_changed(bool wanted) {
  wanted_ = wanted;
  paused_ = paused_ && uses_pauses();
  if (idle_) {
    offer_soon();
  } else {
    wait_timer_.start_at(quiet_since_ + wait_);
  }
}

// This runs for every request on a busy disk, so it does not move a running timer. `on_wait_over`
// finds the new deadline when the timer fires.
void OpportunityDetector::restart_wait() {
  idle_ = paused_ = false;
  quiet_since_ = clock_.now();
  if (uses_pauses() && !pause_timer_.running() && shallow()) {
    pause_timer_.start_after(kShortestPause);
  }
  if (!wait_timer_.running()) {
    wait_timer_.start_after(wait_);
  }
}

bool OpportunityDetector::uses_pauses() const {
  return wanted_ && pauses_enabled_ && !is_held_back();
}

void OpportunityDetector::on_pause_begun() {
  if (clock_.now() < quiet_since_ + kShortestPause) {
    pause_timer_.start_at(quiet_since_ + kShortestPause);
  } else if (shallow() && uses_pauses()) {
    paused_ = true;
    offer_idle_time();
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
  return workload_.outstanding() + disk_.state().pending_writes() <= max_queue_depth_ &&
         (max_queue_depth_ > 0 || !disk_.state().seeking_or_transferring);
}

// The time is offered in small pieces, since its owner may want it back.
void OpportunityDetector::offer_to(Owner owner, Duration left) {
  const IdlePeriod period{{},
                          {left, std::min(left, IdlePredictor::kSmallPiece),
                           std::min(left, IdlePredictor::kSmallPiece)},
                          workload_,
                          disk_,
                          owner};
  const int outstanding = workload_.outstanding();
  offer_(period, [&] {
    return workload_.outstanding() == outstanding && !actuator_.awaits_answer_from(owner.client);
  });
}

void OpportunityDetector::offer_idle_time() {
  const auto free = [this] {
    return wanted_ && (idle_ || paused_) && drained() && !grace_timer_.running() &&
           !disk_.state().in_standby;
  };
  if (!free()) {
    return;
  }
  const Duration elapsed = clock_.now() - quiet_since_;
  const IdleForecast whole = (idle_ ? predictor_ : pause_predictor_).forecast(elapsed);
  const Duration way_back = head_return_.is_away() ? disk_.typical_cost().positioning / 2 : 0s;
  const auto less_way_back = [way_back](Duration time) {
    return std::max(time - way_back, Duration{});
  };
  const IdlePeriod period{.elapsed = elapsed,
                          .forecast = {less_way_back(whole.remaining), less_way_back(whole.budget),
                                       less_way_back(whole.safe)},
                          .workload = workload_,
                          .disk = disk_,
                          .is_pause = !idle_};
  offer_(period, free);
  if (!free()) {
    return;
  }
  if (head_return_.is_away() && whole.remaining >= way_back) {
    head_return_.go_back();
  } else if (whole.remaining < kNearEnd) {
    offer_timer_.start_after(whole.remaining + kMoment);
  }
}

}  // namespace prostore
