#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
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
  bool departed = false;
  bool folded = false;  // It departed long ago, and its counts have moved to the common record.
};

// Watches what clients ask of the disk (thesis 2.2).
class WorkloadMonitor {
 public:
  // Clients past this many share one record, so that short-lived names cannot exhaust memory.
  static constexpr std::size_t kMaxClients = 4096;
  // Of the clients that have departed, this many of the latest keep their counts. The statistics
  // list each such client, and the disk stands still while they are made.
  static constexpr std::size_t kDepartedKept = 128;

  explicit WorkloadMonitor(const Clock& clock) : clock_(clock), window_(clock) {}

  ClientId identify(std::string_view name);
  // The client's last session has ended. It is back when it is identified again.
  void on_departure(ClientId id);
  void on_arrival(const Request& request);
  void on_complete(const Request& request);

  const std::deque<ClientActivity>& clients() const { return clients_; }
  const ClientActivity& client(ClientId id) const { return clients_[static_cast<std::size_t>(id)]; }
  // The sum over the clients that were folded; none until there is one.
  const std::optional<ClientActivity>& folded() const { return folded_; }
  WorkloadSummary recent() const { return window_.summary(); }
  int outstanding() const { return outstanding_; }
  int outstanding_demand() const { return outstanding_demand_; }

 private:
  ClientActivity& record_of(ClientId id) { return clients_[static_cast<std::size_t>(id)]; }
  void fold(ClientActivity& client);

  const Clock& clock_;
  std::deque<ClientActivity> clients_;
  std::map<std::string, ClientId, std::less<>> ids_;
  std::deque<ClientId> departed_;  // Those not yet folded, the earliest first.
  std::optional<ClientActivity> folded_;
  WorkloadWindow window_;
  int outstanding_ = 0;
  int outstanding_demand_ = 0;
};

}  // namespace prostore
