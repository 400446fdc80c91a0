#include "monitors/opportunity_detector.h"

namespace prostore {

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

void OpportunityDetector::on_arrival(const Request& request) {
  if (request.cause == Cause::kDemand) {
    restart_wait();
  }
}

void OpportunityDetector::on_complete(const Request& request) {
  if (request.cause == Cause::kDemand && workload_.outstanding_demand() == max_queue_depth_) {
    restart_wait();
  } else if (request.cause == Cause::kSignal && actuator_.awaits_answer_from(request.client)) {
    grace_timer_.start_after(grace_);  // Its report is on the way.
  }
  offer_soon();
}

void OpportunityDetector::on_settings_changed() {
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
  if (idle_ && drained()) {
    offer_timer_.start_after(0s);
  }
}

void OpportunityDetector::offer() {
  const IdlePeriod period{clock_.now() - quiet_since_, workload_, disk_};
  for (const App& app : apps_) {
    if (app.enabled && idle_ && drained() && !grace_timer_.running()) {
      app.opportunity->on_idle(period, actuator_);
    }
  }
}

}  // namespace prostore
