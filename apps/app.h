#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "apps/roles.h"
#include "core/settings.h"
#include "monitors/opportunity_detector.h"

namespace prostore {

// A policy that uses PUSH and PULL. Its hooks are called while it is enabled, and all addresses are
// the disk's. pricing/pricing.cpp is a simple example.
class App {
 public:
  using Counters = std::vector<std::pair<std::string, std::int64_t>>;

  virtual ~App() = default;

  // Declares the app's tunables. Each key starts with `prefix`, which is its name and a dot.
  virtual void declare(Settings& settings, const std::string& prefix) = 0;

  // Gives the figures that the statistics show under the app's name.
  virtual Counters counters() const = 0;

  // Is called once, when the app is added.
  virtual Roles roles() { return {}; }

  // Is called after any change of settings, whether or not the app is enabled.
  virtual void on_toggle(bool /*enabled*/) {}

  // The disk is idle, and has finished the work of earlier calls. Start one small piece of work, or
  // none; the hook is called again when that is done, or the forecast has changed.
  virtual void on_idle(const IdlePeriod& /*idle*/, Actuator& /*actuator*/) {}

  // Is like `on_idle`, for a pause in demand that is shorter than `idle.wait` so far. Work here
  // delays requests often, so start it only while the DelayBudget has a balance.
  virtual void on_pause(const IdlePeriod& /*pause*/, Actuator& /*actuator*/) {}

  // These two are called for every request, whatever its cause. A request has arrived once the
  // scheduler has it, so a read that the drive's buffer can serve at once already says so.
  virtual void on_arrival(const Request& /*request*/) {}
  virtual void on_complete(const Request& /*request*/) {}

  // This runs inside the device, so it may send signals but must submit requests from a timer.
  virtual void on_state(const DiskState& /*state*/) {}
};

// The disk that an app works in. The references outlast the app.
struct AppContext {
  Clock& clock;
  const DiskStateMonitor& disk;
  const Gauges& gauges;
  Actuator& actuator;
  DelayBudget& delays;
  OpportunityDetector& detector;
  Sectors lun_length;
  PowerControl* power;   // Null if the device has no motor.
  Store& media;          // The bytes on the platters, damaged or not.
  const bool& has_data;  // False in a simulation, where `media` and clients' copies are made up.

  // Runs a request of the app's own, whose cause must be kBackground.
  std::function<void(Request&)> execute;

  // An app that has taken a request must pass it to exactly one of these, and never from inside
  // `route`. `answer` completes the request, and `pass_on` gives it to the scheduler.
  std::function<void(Request&)> answer;
  std::function<void(Request&)> pass_on;
};

// What an app needs of the device. On a real device that lacks it, the app cannot be enabled. On a
// model that lacks it, the app runs and does what it can, so that the same flags work with any
// --disk.
enum class Need { kNothing, kTracks, kGaps, kPower, kData };

// To add an app, define a function that gives its AppType, and register that in registry.cpp.
struct AppType {
  std::string_view name;
  Need need;
  std::unique_ptr<App> (*make)(const AppContext& context);
  bool is_safe = false;  // It may be left on under any workload, so `auto` includes it.
};

// The name that stands for all the safe apps that the device can run.
inline constexpr std::string_view kAutomaticApps = "auto";

// Serves as AppType::make.
template <class Kind>
std::unique_ptr<App> make_app(const AppContext& context) {
  if constexpr (std::is_default_constructible_v<Kind>) {
    return std::make_unique<Kind>();
  } else {
    return std::make_unique<Kind>(context);
  }
}

}  // namespace prostore
