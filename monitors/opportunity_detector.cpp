#include "monitors/opportunity_detector.h"

namespace prostore {
namespace {

// An app may hold back when the end of the period is this near. If the end does not come, it is
// asked again a moment after.
constexpr Duration kNearEnd = 1s;
constexpr Duration kMoment = 1ms;

}  // namespace

OpportunityDetector::OpportunityDetector(Clock& clock, const WorkloadMonitor& workload,
                                         const DiskStateMonitor& disk, Actuator& actuator)
    : clock_(clock),
      workload_(workload),
      disk_(disk),
      actuator_(actuator),
      wait_timer_(clock, [this] { on_wait_over(); }),
      offer_timer_(clock, [this] { offer(); }),
      grace_timer_(clock, [this] { offer(); }) {
  actuator.add_listener([this](const SignalEvent& event) { on_signal_event(event); });
  restart_wait();
}

void OpportunityDetector::add(std::string name, std::unique_ptr<Opportunity> opportunity) {
  apps_.push_back({std::move(name), std::move(opportunity)});
}

void OpportunityDetector::declare(Settings& settings) {
  for (App& app : apps_) {
    settings.declare(app.name + ".enabled", app.enabled, "Whether the app runs");
    app.opportunity->declare(settings, app.name + ".");
  }
  settings.declare("idle.wait", wait_, {0s, 1h},
                   "Time since the last request after which the disk counts as idle");
  settings.declare("idle.queue-depth", max_queue_depth_, {0, 1024},
                   "Outstanding requests with which the disk still counts as idle");
  settings.declare("idle.grace", grace_, {100us, 1min},
                   "How long an idle disk waits for a signal's I/O before it tries another client");
}

bool OpportunityDetector::any_needs_data() const {
  return any_running_ && std::ranges::any_of(apps_, [](const App& app) {
           return app.running() && app.opportunity->needs_data();
         });
}

bool OpportunityDetector::may_acknowledge_write() {
  bool allowed = true;
  for_each_running([&](Opportunity& app) { allowed = app.may_acknowledge_write() && allowed; });
  return allowed;
}

Route OpportunityDetector::route(Request& request) {
  Route route;
  for_each_running([&](Opportunity& app) {
    route = route.taken || route.free_block_for ? route : app.route(request);
  });
  return route;
}

void OpportunityDetector::on_state() {
  for_each_running([this](Opportunity& app) { app.on_state(disk_.state()); });
  offer_soon();
}

void OpportunityDetector::on_gap(Gap& gap) {
  for (std::size_t later = 1; gaps_open_ && later <= apps_.size(); ++later) {
    const std::size_t index = (last_to_book_ + later) % apps_.size();
    if (apps_[index].running()) {
      apps_[index].opportunity->on_gap(gap);
    }
    if (gap.booked()) {
      last_to_book_ = index;
      return;
    }
  }
}

void OpportunityDetector::on_arrival(const Request& request) {
  if (request.cause == Cause::kDemand) {
    if (idle_) {
      predictor_.add(clock_.now() - quiet_since_);
    }
    restart_wait();
  }
  for_each_running([&request](Opportunity& app) { app.on_arrival(request); });
}

void OpportunityDetector::on_complete(const Request& request) {
  if (request.cause == Cause::kDemand && workload_.outstanding_demand() == max_queue_depth_) {
    restart_wait();
  } else if (request.cause == Cause::kSignal && actuator_.awaits_answer_from(request.client)) {
    grace_timer_.start_after(grace_);  // Its report is on the way.
  }
  for_each_running([&request](Opportunity& app) { app.on_complete(request); });
  offer_soon();
}

void OpportunityDetector::on_settings_changed() {
  for (const App& app : apps_) {
    app.opportunity->on_toggle(app.enabled);
  }
  any_running_ = std::ranges::any_of(apps_, &App::running);
  gaps_open_ = std::ranges::any_of(
      apps_, [](const App& app) { return app.enabled && app.opportunity->opens_gaps(); });
  if (idle_) {
    offer_soon();
  } else {
    wait_timer_.start_at(quiet_since_ + wait_);
  }
}

// A busy disk comes here for every request, so the timer is not moved: it finds the new deadline
// when it fires.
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
    offer();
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
  return workload_.outstanding() + disk_.state().cached_writes <= max_queue_depth_;
}

// Through a timer, so that an app never runs inside the drive or the actuator.
void OpportunityDetector::offer_soon() {
  if (any_running_ && idle_ && drained()) {
    offer_timer_.start_after(0s);
  }
}

// In small pieces, since the owner may want it back.
void OpportunityDetector::offer_to(Owner owner, Duration left) {
  const IdlePeriod period{
      {}, {left, std::min(left, IdlePredictor::kSmallPiece)}, workload_, disk_, owner};
  const int outstanding = workload_.outstanding();
  for_each_running([&](Opportunity& app) {
    if (workload_.outstanding() == outstanding && !actuator_.awaits_answer_from(owner.client)) {
      app.on_idle(period, actuator_);
    }
  });
}

void OpportunityDetector::offer() {
  const auto free = [this] {
    return any_running_ && idle_ && drained() && !grace_timer_.running() &&
           !disk_.state().in_standby;
  };
  if (!free()) {
    return;
  }
  const Duration elapsed = clock_.now() - quiet_since_;
  const IdlePeriod period{elapsed, predictor_.forecast(elapsed), workload_, disk_};
  for_each_running([&](Opportunity& app) {
    if (free()) {
      app.on_idle(period, actuator_);
    }
  });
  if (free() && period.forecast.remaining < kNearEnd) {
    offer_timer_.start_after(period.forecast.remaining + kMoment);
  }
}

}  // namespace prostore
