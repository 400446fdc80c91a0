#include "engine/engine.h"

#include "apps/registry.h"
#include "core/error.h"
#include "core/strings.h"

namespace prostore {

Engine::Engine(Clock& clock, const EngineConfig& config, const DeviceModel& model)
    : clock_(clock),
      started_(clock.now()),
      hardware_(clock, config, model, watchers_),
      monitors_(clock, hardware_.device()),
      apps_(clock, monitors_),
      data_(hardware_, monitors_.actuator, apps_),
      timing_(clock, hardware_, monitors_, apps_, data_.faults(), watchers_,
              [this](Request& request) { executor_.on_answer(request); }),
      executor_(hardware_, monitors_.actuator, data_, timing_) {
  add_apps(apps_, config.plugins, app_context());
  data_.on_power_loss([this] { timing_.review_held_writes(); });
  monitors_.actuator.add_listener([this](const SignalEvent& event) {
    timing_.review_held_writes();
    if (watchers_.timeline != nullptr) {
      watchers_.timeline->on_signal(event);
    }
  });

  declare_tunables();
  set({"scheduler", config.scheduler});
  const auto shares = config.origins.find("shares");
  set({"shares", config.shares, shares == config.origins.end() ? "" : shares->second});
  for (const Assignment& assignment : config.tunables) {
    configure(assignment);
  }
}

AppContext Engine::app_context() {
  return {.clock = clock_,
          .disk = monitors_.disk_state,
          .gauges = monitors_.gauges,
          .actuator = monitors_.actuator,
          .delays = monitors_.delays,
          .detector = apps_.detector(),
          .lun_length = to_sectors(lun_size()),
          .power = hardware_.capabilities().power,
          .media = faults().media(),
          .has_data = data_.has_store(),
          .execute = [this](Request& request) { execute(request); },
          .answer = [this](Request& request) { timing_.finish(request); },
          .pass_on = [this](Request& request) { timing_.pass_on(request); }};
}

void Engine::declare_tunables() {
  timing_.scheduler().declare(tunables_);
  if (hardware_.capabilities().moves_data) {
    SchedulerHost::forbid_cache(tunables_);
  }
  apps_.declare(tunables_, hardware_.capabilities());
  monitors_.actuator.declare(tunables_);
  hardware_.declare(tunables_);
  faults().declare(tunables_);
}

void Engine::configure(const Assignment& assignment) {
  if (assignment.key != "enable") {
    set(assignment);
    return;
  }
  for (const std::string& app : split_list(assignment.value)) {
    with_error_context(assignment.origin, [&] { enable(app, true); });
  }
}

void Engine::set(const Assignment& assignment) {
  tunables_.apply(assignment);
  hardware_.device().on_settings_changed();
  timing_.scheduler().on_settings_changed();
  apps_.on_settings_changed();
  timing_.review_held_writes();
}

void Engine::enable(std::string_view app, bool enabled) {
  for (const std::string& name : apps_.resolve(app)) {
    set({.key = name + ".enabled", .value = to_text(enabled)});
  }
}

}  // namespace prostore
