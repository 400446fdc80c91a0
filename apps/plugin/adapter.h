#pragma once

#include <deque>

#include "apps/plugin/declarations.h"
#include "apps/plugin/host.h"

namespace prostore {

// Runs one instance of a plugin as an app. failures.h says what happens if a hook throws.
class PluginAdapter final : public App {
 public:
  // Throws InputError if the plugin cannot be made, or declares something wrong.
  PluginAdapter(const plugin::Entry& entry, const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;
  void on_toggle(bool enabled) override;
  void on_idle(const IdlePeriod& idle, Actuator& actuator) override;
  void on_arrival(const Request& request) override;
  void on_complete(const Request& request) override;

 private:
  void on_signal_event(const SignalEvent& event);
  void post(std::function<void()> hook);
  template <class Hook>
  void call(const Hook& hook);
  void fail(const std::string& cause);

  std::string name_;
  std::unique_ptr<plugin::Plugin> plugin_;
  PluginDeclarations declared_;
  PluginHost host_;
  std::function<void(std::string_view)> set_enabled_;
  bool enabled_ = false;
  std::int64_t failures_ = 0;
  // Hooks that are deferred, because their event arose inside the actuator or a change of settings.
  std::deque<std::function<void()>> posted_;
  Timer post_timer_;
};

}  // namespace prostore
