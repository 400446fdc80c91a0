#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/clock.h"
#include "core/histogram.h"
#include "core/request.h"
#include "monitors/workload_window.h"

namespace prostore {

// Completed reads or writes.
struct Traffic {
  Bytes bytes;
  Histogram latency;

  std::int64_t requests() const { return latency.count(); }
};

struct ClientActivity {
  std::string name;
  Traffic reads;  // These two are demand only.
  Traffic writes;
  Bytes pushed;
  Bytes pulled;
  std::int64_t flushes = 0;
  int outstanding = 0;
  Lba next_sequential{-1};
};

// Watches what clients ask of the disk (thesis 2.2).
class WorkloadMonitor {
 public:
  // Clients past this many share one record, so that short-lived names cannot exhaust memory.
  static constexpr std::size_t kMaxClients = 4096;

  explicit WorkloadMonitor(const Clock& clock) : clock_(clock), window_(clock) {}

  ClientId identify(std::string_view name);
  void on_arrival(const Request& request);
  void on_complete(const Request& request);

  const std::deque<ClientActivity>& clients() const { return clients_; }
  const ClientActivity& client(ClientId id) const { return clients_[static_cast<std::size_t>(id)]; }
  WorkloadSummary recent() const { return window_.summary(); }
  int outstanding() const { return outstanding_; }
  int outstanding_demand() const { return outstanding_demand_; }

 private:
  const Clock& clock_;
  std::deque<ClientActivity> clients_;
  std::map<std::string, ClientId, std::less<>> ids_;
  WorkloadWindow window_;
  int outstanding_ = 0;
  int outstanding_demand_ = 0;
};

}  // namespace prostore
