#include "apps/plugin/adapter.h"

#include <fmt/format.h>

#include "apps/plugin/failures.h"
#include "core/error.h"

namespace prostore {
namespace {

void (*report_failure)(std::string_view) = nullptr;

// Runs `action`, and gives the message of the exception that it throws, if any.
template <class Action>
std::optional<std::string> exception_from(const Action& action) {
  try {
    action();
    return std::nullopt;
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "it threw something that is no std::exception";
  }
}

}  // namespace

void report_plugin_failures_to(void (*report)(std::string_view)) { report_failure = report; }

// Deferred hooks run first, since their events happened earlier.
template <class Hook>
void PluginAdapter::call(const Hook& hook) {
  const auto cause = exception_from([&] {
    for (; !posted_.empty(); posted_.pop_front()) {
      posted_.front()();
    }
    hook();
  });
  if (cause) {
    fail(*cause);
  }
}

PluginAdapter::PluginAdapter(const plugin::Entry& entry, const AppContext& context)
    : name_(entry.name),
      host_(context, [this](int timer) { call([&] { plugin_->on_timer(timer, host_); }); }),
      post_timer_(context.clock, [this] { call([] {}); }) {
  const auto cause = exception_from([&] {
    plugin_.reset(entry.make());
    plugin_->declare(declared_);
  });
  if (cause) {
    throw InputError(fmt::format("plugin {} cannot start: {}", name_, *cause));
  }
  context.actuator.add_listener([this](const SignalEvent& event) { on_signal_event(event); });
}

void PluginAdapter::declare(Settings& settings, const std::string& prefix) {
  set_enabled_ = settings.at(prefix + "enabled").set;
  for (Setting setting : declared_.settings().all()) {
    setting.key.insert(0, prefix);
    settings.add(std::move(setting));
  }
}

App::Counters PluginAdapter::counters() const {
  Counters all = declared_.counters();
  all.emplace_back(PluginDeclarations::kFailures, failures_);
  return all;
}

void PluginAdapter::on_toggle(bool enabled) {
  if (std::exchange(enabled_, enabled) == enabled) {
    return;
  }
  if (enabled) {
    post([this] { plugin_->on_enable(host_); });
  } else {
    posted_.clear();
    host_.reset();
  }
}

void PluginAdapter::on_idle(const IdlePeriod& idle, Actuator& /*actuator*/) {
  call([&] { plugin_->on_idle(to_public(idle), host_); });
}

void PluginAdapter::on_arrival(const Request& request) {
  if (request.cause != Cause::kBackground) {
    call([&] { plugin_->on_arrival(to_public(request), host_); });
  }
}

void PluginAdapter::on_complete(const Request& request) {
  if (request.cause != Cause::kBackground) {
    call([&] { plugin_->on_complete(to_public(request), host_); });
  }
}

void PluginAdapter::on_signal_event(const SignalEvent& event) {
  if (const auto end = host_.take_end(event)) {
    post([this, end] { plugin_->on_signal_end(*end, host_); });
  } else if (enabled_ && event.type == SignalEvent::Type::kBecameDirty) {
    post([this, id = static_cast<plugin::ShimId>(event.shim.id)] { plugin_->on_dirty(id, host_); });
  }
}

void PluginAdapter::post(std::function<void()> hook) {
  posted_.push_back(std::move(hook));
  post_timer_.start_after(0s);
}

void PluginAdapter::fail(const std::string& cause) {
  ++failures_;
  set_enabled_(to_text(false));
  on_toggle(false);
  if (report_failure == nullptr) {
    throw Failure(fmt::format("plugin {} failed: {}", name_, cause));
  }
  report_failure(fmt::format("plugin {} failed, and is now disabled: {}", name_, cause));
}

}  // namespace prostore
