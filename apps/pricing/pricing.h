#pragma once

#include "apps/app.h"
#include "apps/pricing/meter.h"

namespace prostore {

// Congestion pricing (CA-NFS 3). Tells every shim what write-back and read-ahead cost, which is
// the price of the most congested resource that each needs. The shims decide what to do about it.
// It runs only while there are requests, or dirty data that could become some.
class Pricing final : public App {
 public:
  explicit Pricing(const AppContext& context);

  void declare(Settings& settings, const std::string& prefix) override;
  Counters counters() const override;
  void on_toggle(bool enabled) override;
  void on_arrival(const Request& request) override;

 private:
  struct ResourcePrices {
    Price disk;
    Price memory;
    Price cpu;
    Price network;
    Price interference;  // What write-back costs the clients that wait for their requests.
    Price contention;    // The highest price while several of them do.

    Price read_ahead() const { return std::max({disk, cpu, network, contention}); }
    Price write_back() const { return std::max({disk, cpu, network, memory, interference}); }
  };

  ResourcePrices prices() const;
  bool is_waited_for(const Request& request) const;
  bool any_shim_is_dirty() const;
  void wake();
  void sleep();
  void tick();
  void advertise();

  const Clock& clock_;
  Actuator& actuator_;
  const Gauges& gauges_;
  Meter meter_;

  bool enabled_ = false;
  Duration interval_ = 100ms;
  // On a disk every request slows the others, so its price rises early. The other resources work
  // well until they are nearly full (CA-NFS 3.2).
  double disk_steepness_ = 2;
  double memory_steepness_ = 1000;
  double cpu_steepness_ = 1000;
  double network_steepness_ = 1000;

  std::optional<Utilization> used_;  // Smoothed. None until the first price after a silence.
  // Until these times, one client counts as waiting for the disk, and more than one.
  Instant waited_until_;
  Instant contended_until_;
  ClientId last_waiter_{};
  std::optional<Instant> last_waited_;
  Duration waited_for_ = 1s;
  Timer sampler_;
};

}  // namespace prostore
