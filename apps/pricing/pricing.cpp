#include "apps/pricing/pricing.h"

#include <numeric>
#include <utility>

namespace prostore {
namespace {

constexpr int kSamplesInAnInterval = 10;
// Long enough that a late renewal or two changes nothing.
constexpr int kIntervalsInALease = 5;
// A client that waits for its requests is slowed by write-back, however few it makes. For a while
// after one, write-back is priced as if the disk were at least this full. That while grows to cover
// the pauses that such clients make.
constexpr Duration kLongestWaitedFor = 5s;
constexpr double kWaitedForUtilization = 0.25;

// A price from one interval alone would swing with the work that it lets through (3.3).
Utilization smoothed(const Utilization& before, const Utilization& now) {
  return {std::midpoint(before.disk, now.disk), std::midpoint(before.memory, now.memory),
          std::midpoint(before.cpu, now.cpu), std::midpoint(before.network, now.network)};
}

}  // namespace

Pricing::Pricing(const AppContext& context)
    : clock_(context.clock),
      actuator_(context.actuator),
      gauges_(context.gauges),
      meter_(context.clock, context.gauges),
      sampler_(context.clock, [this] { tick(); }) {
  actuator_.add_listener([this](const SignalEvent& event) {
    if (event.shim.worth_pulling) {
      wake();
    }
  });
}

void Pricing::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "interval", interval_, {10ms, 10s},
                   "Time between prices; each lapses after five of these");
  for (const auto& [resource, steepness] : {std::pair{"disk", &disk_steepness_},
                                            {"memory", &memory_steepness_},
                                            {"cpu", &cpu_steepness_},
                                            {"network", &network_steepness_}}) {
    settings.declare(prefix + resource + ".k", *steepness, {kLeastSteepness, kMostSteepness},
                     "The larger, the nearer to full use this resource's price starts to rise");
  }
  meter_.declare(settings, prefix);
}

App::Counters Pricing::counters() const {
  const ResourcePrices now = prices();
  return {{"write_back_ppm", now.write_back().count()},
          {"read_ahead_ppm", now.read_ahead().count()},
          {"disk_ppm", now.disk.count()},
          {"memory_ppm", now.memory.count()},
          {"cpu_ppm", now.cpu.count()},
          {"network_ppm", now.network.count()}};
}

void Pricing::on_toggle(bool enabled) {
  enabled_ = enabled;
  if (!enabled) {
    sleep();
  } else if (gauges_.queue_length() > 0 || any_shim_is_dirty()) {
    wake();
  }
}

void Pricing::on_arrival(const Request& request) {
  if (request.cause != Cause::kBackground) {
    wake();
    meter_.count(request);
  }
  if (is_waited_for(request)) {
    if (const Duration pause = clock_.now() - last_waited_.value_or(clock_.now());
        pause < kLongestWaitedFor) {
      waited_for_ = std::clamp(pause * 2, waited_for_, kLongestWaitedFor);
    }
    last_waited_ = clock_.now();
    contended_until_ = std::exchange(last_waiter_, request.client) == request.client
                           ? contended_until_
                           : waited_until_;
    waited_until_ = clock_.now() + waited_for_;
  }
}

// The writes of a client with a shim are taken to be its write-back.
bool Pricing::is_waited_for(const Request& request) const {
  return request.cause == Cause::kDemand &&
         (request.op == Op::kRead ||
          (request.op == Op::kWrite &&
           std::ranges::none_of(actuator_.shims(), [&request](const auto& entry) {
             return entry.second.client == request.client;
           })));
}

Pricing::ResourcePrices Pricing::prices() const {
  const Utilization used = used_.value_or(Utilization{});
  return {price_at(used.disk, disk_steepness_),
          price_at(used.memory, memory_steepness_),
          price_at(used.cpu, cpu_steepness_),
          price_at(used.network, network_steepness_),
          price_at(clock_.now() < waited_until_ ? kWaitedForUtilization : 0, disk_steepness_),
          clock_.now() < contended_until_ ? kHighestPrice : Price{}};
}

bool Pricing::any_shim_is_dirty() const {
  return std::ranges::any_of(actuator_.shims(),
                             [](const auto& entry) { return entry.second.worth_pulling; });
}

// The first price goes out from the timer, since a listener must not call the actuator.
void Pricing::wake() {
  if (enabled_ && !sampler_.running()) {
    meter_.restart();
    sampler_.start_after(0s);
  }
}

void Pricing::sleep() {
  sampler_.cancel();
  used_.reset();
}

// The first price goes out at once, ahead of the write-back that a burst of writes would start.
void Pricing::tick() {
  sampler_.start_after(interval_ / kSamplesInAnInterval);
  meter_.sample();
  if (used_ && meter_.samples() < kSamplesInAnInterval) {
    return;
  }
  if (meter_.saw_work() || any_shim_is_dirty()) {
    advertise();
  } else {
    sleep();
  }
}

void Pricing::advertise() {
  used_ = used_ ? smoothed(*used_, meter_.read()) : meter_.read();
  meter_.restart();
  const ResourcePrices now = prices();
  actuator_.advertise({now.write_back(), now.read_ahead(), interval_ * kIntervalsInALease});
}

AppType pricing_app() { return {"pricing", Need::kNothing, make_app<Pricing>}; }

}  // namespace prostore
