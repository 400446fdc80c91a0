#include "apps/pricing/meter.h"

namespace prostore {
namespace {

double ratio(Bytes part, Bytes whole) { return double(part.count()) / double(whole.count()); }

}  // namespace

void Meter::declare(Settings& settings, const std::string& prefix) {
  settings.declare(prefix + "disk.queue", full_queue_, {1, 65536},
                   "Mean length of the queue at which the disk counts as fully used");
  settings.declare(prefix + "network.rate", link_rate_, {1_KiB, 1024_GiB},
                   "What the target's link carries in a second, in each direction");
  settings.declare(prefix + "cpu.request", request_cpu_, {0s, 1s},
                   "In a simulation, the CPU time of a request");
  settings.declare(prefix + "cpu.mebibyte", mebibyte_cpu_, {0s, 1s},
                   "In a simulation, the CPU time of each MiB that requests move");
}

void Meter::restart() {
  period_ = {.start = clock_.now(), .cpu_at_start = gauges_.cpu_time ? gauges_.cpu_time() : 0s};
}

void Meter::count(const Request& request) {
  ++period_.requests;
  if (request.op == Op::kRead) {
    period_.sent += request.extent.bytes();
  } else if (request.op == Op::kWrite) {
    period_.received += request.extent.bytes();
  }
}

void Meter::sample() {
  ++period_.samples;
  period_.queued += gauges_.queue_length();
  period_.memory +=
      std::max(gauges_.write_cache_fill(), gauges_.store_fill ? gauges_.store_fill() : 0);
}

Duration Meter::cpu_used() const {
  if (gauges_.cpu_time) {
    return gauges_.cpu_time() - period_.cpu_at_start;
  }
  return request_cpu_ * period_.requests +
         scaled(mebibyte_cpu_, ratio(period_.sent + period_.received, 1_MiB));
}

Utilization Meter::read() const {
  const double seconds = to_seconds(clock_.now() - period_.start);
  const auto bounded = [](double used) { return std::clamp(used, 0.0, 1.0); };
  const auto per_second = [&](double amount) {
    return seconds > 0 ? bounded(amount / seconds) : 0;
  };
  return {.disk = bounded(double(period_.queued) / period_.samples / full_queue_),
          .memory = bounded(period_.memory / period_.samples),
          .cpu = per_second(to_seconds(cpu_used())),
          .network = per_second(ratio(std::max(period_.sent, period_.received), link_rate_))};
}

}  // namespace prostore
