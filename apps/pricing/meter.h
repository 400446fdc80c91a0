#pragma once

#include <string>

#include "core/clock.h"
#include "core/request.h"
#include "core/settings.h"
#include "monitors/gauges.h"

namespace prostore {

// The fraction of each of the target's resources that is in use, from 0 to 1.
struct Utilization {
  double disk = 0;
  double memory = 0;
  double cpu = 0;
  double network = 0;
};

// Measures how much of the target is in use (CA-NFS 3.3). It samples the queue and the memory, and
// divides CPU time and bytes by the time that has passed.
class Meter {
 public:
  Meter(const Clock& clock, const Gauges& gauges) : clock_(clock), gauges_(gauges) {}

  void declare(Settings& settings, const std::string& prefix);

  // Discards what has been measured, and begins a new period.
  void restart();
  void count(const Request& request);
  void sample();

  int samples() const { return period_.samples; }
  bool saw_work() const { return period_.requests > 0 || period_.queued > 0; }
  // Gives the means over the period so far. Call `sample` at least once first.
  Utilization read() const;

 private:
  struct Period {
    Instant start;
    Duration cpu_at_start{};
    int samples = 0;
    std::int64_t queued = 0;  // These two are sums over the samples.
    double memory = 0;
    std::int64_t requests = 0;
    Bytes sent;
    Bytes received;
  };

  Duration cpu_used() const;

  const Clock& clock_;
  const Gauges& gauges_;
  int full_queue_ = 4;
  Bytes link_rate_ = 1_GiB;
  Duration request_cpu_ = 25us;
  Duration mebibyte_cpu_ = 500us;
  Period period_;
};

}  // namespace prostore
