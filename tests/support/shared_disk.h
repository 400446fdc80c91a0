#pragma once

#include <list>

#include "lab/sim/clients/synthetic_client.h"
#include "lab/sim/testbed/simulated_shim.h"
#include "tests/support/helpers.h"

namespace prostore {

inline constexpr Workload kScan{.pattern = Pattern::kSequential, .request_size = 64_KiB};

// An engine with clients that have no cache, each on a LUN of its own unless one is named.
class SharedDisk {
 public:
  explicit SharedDisk(const std::vector<Assignment>& tunables, int luns = 4, int disks = 1)
      : engine(clock, {.disk = "cheetah-10k7",
                       .luns = luns,
                       .array = {.disks = disks},
                       .tunables = tunables}) {}

  struct Client {
    Client(SharedDisk& disk, const Workload& workload, int number, int lun)
        : link(disk.engine, "client-" + std::to_string(number), lun),
          source(disk.clock, DataPath::through(link), workload, number,
                 {[this](const Access& access) {
                   bytes += access.size;
                   latency.add(access.latency());
                 }}) {}

    EngineLink link;
    SyntheticClient source;
    Bytes bytes;
    Histogram latency;
  };

  Client& add(const Workload& workload, int lun = 0) {
    const int number = static_cast<int>(clients_.size()) + 1;
    return clients_.emplace_back(*this, workload, number, lun == 0 ? number : lun);
  }
  void set(const std::string& key, const std::string& value) { engine.set({key, value, ""}); }

  // Each LUN's percentage of the heads' true time.
  std::vector<double> head_shares_over(Duration time) {
    std::vector<double> shares;
    for (int lun = 1; lun <= engine.luns(); ++lun) {
      shares.push_back(-to_seconds(engine.hardware().head_time(lun)));
    }
    clock.advance_by(time);
    double total = 0;
    for (int lun = 1; lun <= engine.luns(); ++lun) {
      total += shares[lun - 1] += to_seconds(engine.hardware().head_time(lun));
    }
    for (double& share : shares) {
      share *= 100 / total;
    }
    return shares;
  }

  const Stream& stream_of(const Client& client) const {
    return *std::ranges::find(engine.scheduler().streams().all(), client.link.client(),
                              &Stream::client);
  }

  Clock clock;
  Engine engine;

 private:
  std::list<Client> clients_;
};

// Each workload's speed beside the others, over its speed alone under FIFO.
inline std::vector<double> speeds_together(const std::vector<Assignment>& tunables,
                                           const std::vector<Workload>& workloads) {
  constexpr Duration kRun = 30s;
  SharedDisk together(tunables);
  std::vector<const SharedDisk::Client*> clients;
  clients.reserve(workloads.size());
  for (const Workload& workload : workloads) {
    clients.push_back(&together.add(workload));
  }
  together.clock.advance_by(kRun);

  std::vector<double> speeds;
  for (std::size_t index = 0; index < workloads.size(); ++index) {
    SharedDisk alone({});
    const SharedDisk::Client& client = alone.add(workloads[index], static_cast<int>(index) + 1);
    alone.clock.advance_by(kRun);
    speeds.push_back(double(clients[index]->bytes.count()) / double(client.bytes.count()));
  }
  return speeds;
}

}  // namespace prostore
