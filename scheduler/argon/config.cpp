#include "scheduler/argon/config.h"

namespace prostore {
namespace {

constexpr Bytes kLargestAccess = 1_GiB;

}  // namespace

void ArgonConfig::declare(Settings& settings) {
  settings.declare("argon.efficiency", efficiency, {0.1, 0.99},
                   "The part of its share that a client should get; it sizes quanta and accesses");
  settings.declare("argon.quanta", quanta, "Give clients the disk in turn; if off, as FIFO does");
  settings.declare("argon.quantum", quantum, {0s, 1min},
                   "Length of a turn; 0 sizes it from the drive and the clients' queues");
  settings.declare("argon.idle-quanta", idle_quanta, {0, 1000},
                   "A client that has been idle for this many quanta is skipped");
  settings.declare("argon.amortize", amortize,
                   "Prefetch for sequential readers, and gather writes");
  settings.declare("argon.access-size", access_size, {Bytes{}, kLargestAccess},
                   "Largest prefetch or gathered write; 0 sizes it from the drive");
  settings.declare("argon.run-count", run_count, {1, 1024},
                   "Consecutive reads after which prefetching starts");
  settings.declare("argon.cache", cache, {Bytes{}, 1024_GiB}, "Size of the server's cache");
  settings.declare_choice("argon.partition", partition, {"none", "equal", "workload"},
                          "How clients share the cache: none, equal or workload");
}

Bytes ArgonConfig::amortized_size(const AccessCost& drive) const {
  if (!amortize || access_size > Bytes{}) {
    return amortize ? access_size : Bytes{};
  }
  return drive.positioning == 0s ? Bytes{}
                                 : drive.transfer_in(amortizing(drive.positioning), kLargestAccess);
}

}  // namespace prostore
