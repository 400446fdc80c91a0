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

// What one client has asked of the disk.
struct ClientActivity {
  std::string name;
  Traffic reads;  // `reads` and `writes` count only demand.
  Traffic writes;
  Bytes pushed;
  Bytes pulled;
  std::int64_t flushes = 0;
  int outstanding = 0;
  Lba next_sequential{-1};
  bool departed = false;
  // It departed long ago, and its counts have moved to WorkloadMonitor::folded.
  bool folded = false;
};

// Watches what clients ask of the disk (thesis 2.2).
class WorkloadMonitor {
 public:
  // Clients past this many share one record, so that short-lived names cannot exhaust memory.
  static constexpr std::size_t kMaxClients = 4096;
  // This many of the most recently departed clients keep their own counts. The limit matters
  // because the statistics list each one, and the disk serves nothing while they are being built.
  static constexpr std::size_t kDepartedKept = 128;

  explicit WorkloadMonitor(const Clock& clock) : clock_(clock), window_(clock) {}

  // Gives the id of the client with that name, and adds the client if it is new.
  ClientId identify(std::string_view name);
  // Says that the client's last session has ended. It counts as departed until it is identified
  // again.
  void on_departure(ClientId id);
  void on_arrival(const Request& request);
  void on_complete(const Request& request);

  const std::deque<ClientActivity>& clients() const { return clients_; }
  const ClientActivity& client(ClientId id) const { return clients_[static_cast<std::size_t>(id)]; }
  // Gives the summed counts of the clients that departed too long ago to keep their own, if any
  // have.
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
