#pragma once

#include <prostore/plugin.h>

#include <map>
#include <set>

#include "apps/app.h"

namespace prostore {

// Implements the public header's view of the disk for one plugin. It trusts no argument: a value
// out of range is clamped or refused.
class PluginHost final : public plugin::Host {
 public:
  PluginHost(AppContext context, std::function<void(int timer)> on_timer)
      : context_(std::move(context)), on_timer_(std::move(on_timer)) {}

  Duration now() const override { return context_.clock.now().time_since_epoch(); }
  plugin::DiskState disk() const override;
  std::vector<plugin::Shim> shims() const override;
  std::optional<plugin::Extent> track_at(plugin::ShimId shim, plugin::Bytes offset) const override;
  bool pull_any(plugin::ShimId shim, plugin::Bytes size, int max_writes) override;
  bool pull(plugin::ShimId shim, plugin::Extent extent) override;
  bool push(plugin::ShimId shim, plugin::Extent extent) override;
  void start_timer(int timer, Duration delay) override;
  void cancel_timer(int timer) override;

  // If the event ends a signal that this plugin sent, forgets the signal and describes its end.
  std::optional<plugin::SignalEnd> take_end(const SignalEvent& event);
  // Cancels the timers, and forgets the signals.
  void reset();

 private:
  const Shim* find(plugin::ShimId shim) const;
  bool follow(std::optional<SignalId> signal);
  Timer& timer_numbered(int number);

  AppContext context_;
  std::function<void(int)> on_timer_;
  std::map<int, Timer> timers_;
  std::set<SignalId> open_signals_;
};

plugin::Request to_public(const Request& request);
plugin::IdlePeriod to_public(const IdlePeriod& idle);

}  // namespace prostore
