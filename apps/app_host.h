#pragma once

#include <deque>

#include "apps/app.h"

namespace prostore {

// Holds the apps, and calls the hooks of those that run.
class AppHost {
 public:
  struct Entry {
    std::string name;
    Need need;
    std::unique_ptr<App> app;
    Roles roles;
    bool is_automatic = false;
    bool enabled = false;

    // A disabled app still runs while it has work to finish.
    bool running() const {
      return enabled || (roles.data != nullptr && roles.data->has_work_to_finish());
    }
  };

  AppHost(Clock& clock, Monitors& monitors);

  // Adds a disabled app. Earlier ones are offered idle time first. Throws InputError if the name
  // is taken.
  void add(std::string name, Need need, std::unique_ptr<App> app, bool is_safe = false);

  // Declares the tunables of the apps added so far, and the detector's.
  void declare(Settings& settings, const Capabilities& device);

  // Tells every app whether it is enabled. Call after any change of settings.
  void on_settings_changed();

  const std::deque<Entry>& all() const { return apps_; }

  // Throws InputError for an unknown name.
  const Entry& find(std::string_view name) const;
  // Gives the apps that `name` stands for: that app, or else those of kAutomaticApps. Throws as
  // `find` does.
  std::vector<std::string> resolve(std::string_view name) const;

  OpportunityDetector& detector() { return detector_; }
  const OpportunityDetector& detector() const { return detector_; }
  bool any_running() const { return any_running_; }

  // These pass an event to the detector and the apps. Call them after the monitors have seen it.
  void on_arrival(const Request& request);
  void on_complete(const Request& request);
  void on_state(const DiskState& state);

  // Asks the running apps with a RoutingRole in order, and gives the first route that diverts the
  // request.
  Route route(Request& request);

  // Offers the gap to the running apps with a GapRole, until one books it.
  void on_gap(Gap& gap);

  // Gives whether any running app has a DataRole.
  bool any_needs_data() const;

  // Asks every running app with a DataRole, and gives true if all agree.
  bool may_acknowledge_write() const;

  template <class Visit>
  void for_each_data_role(const Visit& visit) const {
    for_each_running([&visit](const Entry& entry) {
      if (entry.roles.data != nullptr) {
        visit(*entry.roles.data);
      }
    });
  }

 private:
  template <class Visit>
  void for_each_running(const Visit& visit) const {
    if (!any_running_) {
      return;
    }
    for (const Entry& entry : apps_) {
      if (entry.running()) {
        visit(entry);
      }
    }
  }

  void offer(const IdlePeriod& period, const std::function<bool()>& is_free);

  Actuator& actuator_;
  OpportunityDetector detector_;
  std::deque<Entry> apps_;
  // Is updated when settings change, since nothing else can start an app.
  bool any_running_ = false;
  bool gaps_open_ = false;
  std::size_t last_to_book_ = 0;
};

}  // namespace prostore
