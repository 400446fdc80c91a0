#include "apps/app_host.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>

#include "core/error.h"

namespace prostore {
namespace {

// Gives the reason why a real device cannot meet the need, or null if it can.
const char* unmet_on_real_device(Need need, const Capabilities& device) {
  switch (need) {
    case Need::kTracks:
      return device.tracks == nullptr ? "a real device does not show its tracks" : nullptr;
    case Need::kGaps:
      return device.gaps == nullptr ? "a real device does not show its rotation" : nullptr;
    case Need::kPower:
      return device.power == nullptr ? "a real device's motor is left alone" : nullptr;
    case Need::kData:
      return "a real device's data does not pass the apps";
    case Need::kNothing:
      break;
  }
  return nullptr;
}

}  // namespace

AppHost::AppHost(Clock& clock, Monitors& monitors)
    : actuator_(monitors.actuator),
      detector_(clock, monitors, std::bind_front(&AppHost::offer, this)) {}

void AppHost::add(std::string name, Need need, std::unique_ptr<App> app, bool is_safe) {
  if (std::ranges::count(apps_, name, &Entry::name) > 0) {
    throw InputError(fmt::format(
        R"(there is already an app named "{}"; load a plugin only once, or rename it)", name));
  }
  const Roles roles = app->roles();
  apps_.push_back({std::move(name), need, std::move(app), roles, is_safe});
}

const AppHost::Entry& AppHost::find(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const Entry& entry : apps_) {
    if (entry.name == canonical_name(name)) {
      return entry;
    }
    names.emplace_back(entry.name);
  }
  throw InputError(fmt::format("unknown app \"{}\"; choose from {}, or {}", name,
                               fmt::join(names, ", "), kAutomaticApps));
}

std::vector<std::string> AppHost::resolve(std::string_view name) const {
  if (canonical_name(name) != kAutomaticApps ||
      std::ranges::count(apps_, kAutomaticApps, &Entry::name) > 0) {
    return {find(name).name};
  }
  std::vector<std::string> names;
  for (const Entry& entry : apps_) {
    if (entry.is_automatic) {
      names.push_back(entry.name);
    }
  }
  return names;
}

void AppHost::declare(Settings& settings, const Capabilities& device) {
  for (Entry& entry : apps_) {
    const std::string key = entry.name + ".enabled";
    settings.declare(key, entry.enabled, "Whether the app runs");
    if (const char* cause =
            device.moves_data ? unmet_on_real_device(entry.need, device) : nullptr) {
      entry.is_automatic = false;
      settings.guard(key, [cause](std::string_view text) {
        if (parse<bool>(text)) {
          throw needs_emulated_disk(cause);
        }
      });
    }
    entry.app->declare(settings, entry.name + ".");
  }
  detector_.declare(settings);
}

void AppHost::on_settings_changed() {
  for (const Entry& entry : apps_) {
    entry.app->on_toggle(entry.enabled);
  }
  any_running_ = std::ranges::any_of(apps_, &Entry::running);
  gaps_open_ = std::ranges::any_of(apps_, [](const Entry& entry) {
    return entry.enabled && entry.roles.gaps != nullptr && entry.roles.gaps->opens_gaps();
  });
  detector_.on_settings_changed(any_running_);
}

void AppHost::on_arrival(const Request& request) {
  detector_.on_arrival(request);
  for_each_running([&request](const Entry& entry) { entry.app->on_arrival(request); });
}

void AppHost::on_complete(const Request& request) {
  detector_.on_complete(request);
  for_each_running([&request](const Entry& entry) { entry.app->on_complete(request); });
  detector_.offer_soon();
}

void AppHost::on_state(const DiskState& state) {
  for_each_running([&state](const Entry& entry) { entry.app->on_state(state); });
  detector_.offer_soon();
}

void AppHost::offer(const IdlePeriod& period, const std::function<bool()>& is_free) {
  for_each_running([&](const Entry& entry) {
    if (is_free()) {
      std::invoke(period.is_pause ? &App::on_pause : &App::on_idle, *entry.app, period, actuator_);
    }
  });
}

Route AppHost::route(Request& request) {
  Route route;
  for_each_running([&](const Entry& entry) {
    if (entry.roles.routing != nullptr && !route.taken && !route.free_block_for) {
      route = entry.roles.routing->route(request);
    }
  });
  return route;
}

// The app after the one that booked the last gap is asked first.
void AppHost::on_gap(Gap& gap) {
  for (std::size_t later = 1; gaps_open_ && later <= apps_.size(); ++later) {
    const std::size_t index = (last_to_book_ + later) % apps_.size();
    if (const Entry& entry = apps_[index]; entry.roles.gaps != nullptr && entry.running()) {
      entry.roles.gaps->on_gap(gap);
    }
    if (gap.booked()) {
      last_to_book_ = index;
      return;
    }
  }
}

bool AppHost::any_needs_data() const {
  bool any = false;
  for_each_data_role([&any](const DataRole& /*role*/) { any = true; });
  return any;
}

bool AppHost::may_acknowledge_write() const {
  bool allowed = true;
  for_each_data_role([&](DataRole& role) { allowed = role.may_acknowledge_write() && allowed; });
  return allowed;
}

}  // namespace prostore
