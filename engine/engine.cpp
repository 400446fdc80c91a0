#include "engine/engine.h"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include "apps/registry.h"
#include "core/error.h"
#include "emulator/array/array.h"
#include "emulator/array/controls.h"
#include "engine/hardware.h"

namespace prostore {
namespace {

// A trace may have a write of gigabytes, whose data is invented piece by piece.
constexpr Sectors kLongestInventedWrite = to_sectors(64_MiB);

// A write that is done is on the platters, or else held by the cache that took it.
void hand_over(Request& request) {
  if (request.op == Op::kWrite) {
    request.unwritten = nullptr;
  }
}

}  // namespace

Engine::Engine(Clock& clock, const EngineConfig& config, const OtherDrive& other)
    : clock_(clock),
      started_(clock.now()),
      drive_(other.make ? other.make(*this) : make_drive(clock, config, array_tuning_, *this)),
      array_(dynamic_cast<Array*>(drive_.get())),
      luns_(config.luns),
      lun_size_(choose_lun_size(config, drive_->identity())),
      scheduler_(clock, *drive_, drive_->typical_cost(), luns_, to_sectors(lun_size_),
                 {.finish = [this](Request& request) { finish(request); },
                  .on_spare_time =
                      [this](const Stream& owner, Duration left) {
                        detector_.offer_to({owner.client, owner.lun}, left);
                      }}),
      head_time_(luns_),
      workload_(clock),
      disk_state_(clock, *drive_),
      actuator_(clock),
      detector_(clock, workload_, disk_state_, actuator_),
      faults_(clock, *drive_, synthetic_, to_sectors(lun_size_),
              {.on_released = [this](Request& request) { take_from_drive(request); },
               .on_power_loss = [this](const ExtentSet& undone) { on_power_loss(undone); }}),
      data_(faults_, actuator_, detector_),
      held_timer_(clock, [this] { acknowledge_held_writes(); }) {
  gauges_.queue_length = [this] {
    return workload_.outstanding() + scheduler_.cache().own_requests();
  };
  gauges_.write_cache_fill = [this] {
    return std::max(drive_state_.write_cache_fill, scheduler_.cache().unwritten_share());
  };
  add_apps(detector_, config.plugins,
           {clock, disk_state_, actuator_, faults_.media(),
            [this](Request& request) { submit(request); }, to_sectors(lun_size_), gauges_, *drive_,
            has_store_, [this](Request& request) { finish(request); },
            [this](Request& request) { scheduler_.submit(request); }});
  actuator_.add_listener([this](const SignalEvent& event) {
    review_held_writes();
    if (watcher_ != nullptr) {
      watcher_->on_signal(event);
    }
  });
  scheduler_.watch_slices([this](const Stream& owner, Instant start) {
    if (watcher_ != nullptr) {
      watcher_->on_slice_end(owner, start);
    }
  });
  scheduler_.declare(tunables_);
  detector_.declare(tunables_);
  actuator_.declare(tunables_);
  drive_->declare(tunables_);
  array_tuning_.declare(tunables_);
  declare_array_controls(tunables_, array_, array_tuning_);
  faults_.declare(tunables_);
  if (other.make) {
    faults_.forbid();
  }
  for (const Pin& each : other.pins) {
    pin(each);
  }
  set({"scheduler", scheduler_names()[static_cast<std::size_t>(config.scheduler)]});
  const auto shares = config.origins.find("shares");
  set({"shares", config.shares, shares == config.origins.end() ? "" : shares->second});
  for (const Assignment& assignment : config.tunables) {
    configure(assignment);
  }
}

void Engine::configure(const Assignment& assignment) {
  if (assignment.key != "enable") {
    set(assignment);
    return;
  }
  for (const auto& app :
       absl::StrSplit(assignment.value, absl::ByAnyChar(", \t\r\n"), absl::SkipEmpty())) {
    with_error_context(assignment.origin, [&] { enable(std::string(app), true); });
  }
}

// The value is kept as the tunable spells it.
void Engine::pin(const Pin& pin) {
  const Setting& setting = tunables_.at(pin.key);
  setting.set(pin.value);
  pins_.push_back({pin.key, setting.get(), pin.refusal});
}

void Engine::set(const Assignment& assignment) {
  tunables_.apply(assignment);
  for (const Pin& pin : pins_) {
    if (const Setting& setting = tunables_.at(pin.key); setting.get() != pin.value) {
      setting.set(pin.value);
      with_error_context(assignment.origin,
                         [&pin] { throw InputError(pin.key + ": " + pin.refusal); });
    }
  }
  drive_->on_settings_changed();
  scheduler_.on_settings_changed();
  detector_.on_settings_changed();
  review_held_writes();
}

void Engine::enable(std::string_view app, bool enabled) {
  std::vector<std::string_view> names;
  for (const OpportunityDetector::App& known : detector_.apps()) {
    if (known.name == canonical_name(app)) {
      set({.key = known.name + ".enabled", .value = to_text(enabled)});
      return;
    }
    names.emplace_back(known.name);
  }
  throw InputError(fmt::format("unknown app \"{}\"; choose from {}", app, fmt::join(names, ", ")));
}

void Engine::use_store(Store& store) {
  faults_.use_store(store);
  has_store_ = true;
  if (array_ != nullptr) {
    array_->on_store(store);
  }
}

ClientId Engine::lease(int lun, ClientId client) {
  return array_ == nullptr ? client : array_->lease(lun, client);
}

void Engine::renew_lease(int lun, ClientId client) {
  if (array_ != nullptr) {
    array_->renew_lease(lun, client);
  }
}

void Engine::submit(Request& request) {
  request.arrival = clock_.now();
  request.buffer_hit = false;
  request.cause = actuator_.cause_of(request);
  if (!has_store_ && request.cause != Cause::kBackground) {
    invent_data(request);
  }
  faults_.on_arrival(request);
  if (tap_ && request.cause != Cause::kBackground) {
    tap_(request, Moment::kArrival);
  }
  workload_.on_arrival(request);
  dispatch(request);
  detector_.on_arrival(request);
}

// An app's own request says itself whether it rides.
void Engine::dispatch(Request& request) {
  // Clients send no flush to a disk that says it has no write cache, so Argon's then has a battery.
  if (request.unwritten && scheduler_.cache().in_use() && !drive_->write_cache_enabled()) {
    request.unwritten = nullptr;
  }
  if (request.cause != Cause::kBackground) {
    const Route route = detector_.route(request);
    request.free_block_until =
        route.free_block_for ? std::optional(clock_.now() + *route.free_block_for) : std::nullopt;
    if (route.taken) {
      return;
    }
  }
  request.free_block_until ? drive_->submit(request) : scheduler_.submit(request);
}

// Only as far as anything could notice, since data is most of what a request would cost.
void Engine::invent_data(const Request& request) {
  data_.act_for(request.client);
  if (request.op == Op::kRead) {
    faults_.on_read(request.extent);
  } else if (request.op == Op::kDiscard) {
    data_.discard(request.extent);
  } else if (request.op == Op::kWrite && (faults_.needs_data() || detector_.any_needs_data())) {
    const bool distinct = faults_.needs_data();
    Extent rest = request.extent;
    do {
      const Extent piece{rest.start, std::min(rest.length, kLongestInventedWrite)};
      data_.write(piece.start, synthetic_.synthesize(piece.length, distinct));
      rest = Extent::between(piece.end(), rest.end());
    } while (!rest.empty());
  } else if (request.op == Op::kWrite) {
    actuator_.on_write(request.client, request.extent);
  }
}

// Nobody wrote those sectors, so every shim's pushed copy of them is out of date.
void Engine::on_power_loss(const ExtentSet& undone) {
  constexpr auto kNobody = static_cast<ClientId>(UINT32_MAX);
  undone.for_each(ExtentSet::kEverywhere,
                  [this](Extent part) { actuator_.on_write(kNobody, part); });
  detector_.for_each_running([](Opportunity& app) { app.on_power_loss(); });
  review_held_writes();
}

void Engine::on_complete(Request& request) {
  hand_over(request);
  if (!faults_.holds(request)) {
    take_from_drive(request);
  }
}

void Engine::take_from_drive(Request& request) {
  if (request.free_block_until) {
    finish(request);
    return;
  }
  const bool of_scheduler = request.of_scheduler;
  scheduler_.on_complete(request);
  if (of_scheduler) {
    publish_state();
  }
}

void Engine::finish(Request& request) {
  hand_over(request);
  if (request.op == Op::kWrite && request.cause != Cause::kBackground && detector_.any_running()) {
    held_writes_.push_back(&request);
    acknowledge_held_writes();
  } else {
    acknowledge(request);
    review_held_writes();
  }
}

void Engine::acknowledge(Request& request) {
  if (tap_ && request.cause != Cause::kBackground) {
    tap_(request, Moment::kAnswer);
  }
  if (watcher_ != nullptr) {
    watcher_->on_answer(request);
  }
  workload_.on_complete(request);
  detector_.on_complete(request);
  // Moved out first, because the call may destroy the request.
  const std::function<void()> on_done = std::move(request.on_done);
  on_done();
}

void Engine::acknowledge_held_writes() {
  while (!held_writes_.empty() && detector_.may_acknowledge_write()) {
    Request& write = *held_writes_.front();
    held_writes_.pop_front();
    acknowledge(write);
  }
}

// Through a timer, so that no app runs inside the actuator.
void Engine::review_held_writes() {
  if (!held_writes_.empty()) {
    held_timer_.start_after(0s);
  }
}

void Engine::on_state(const DiskState& state) {
  drive_state_ = state;
  publish_state();
}

// To the apps, what the server's cache has on its way is like what the drive's has.
void Engine::publish_state() {
  DiskState state = drive_state_;
  state.cached_writes += scheduler_.cache().own_requests();
  disk_state_.on_state(state);
  detector_.on_state();
}

void Engine::on_head_work(const HeadWork& work) {
  if (watcher_ != nullptr) {
    watcher_->on_head_work(work);
  }
}

void Engine::on_head_time(Lba lba, Duration time) {
  head_time_[std::min<std::int64_t>(lba.offset() / lun_size_, luns_ - 1)] += time;
}

}  // namespace prostore
