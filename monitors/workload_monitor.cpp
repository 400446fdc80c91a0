#include "monitors/workload_monitor.h"

namespace prostore {

ClientId WorkloadMonitor::identify(std::string_view name) {
  if (const auto known = ids_.find(name); known != ids_.end()) {
    return known->second;
  }
  const auto next = static_cast<ClientId>(clients_.size());
  if (clients_.size() < kMaxClients) {
    clients_.push_back({.name = std::string(name)});
    ids_.emplace(name, next);
    return next;
  }
  if (clients_.size() == kMaxClients) {
    clients_.push_back({.name = "(others)"});
  }
  return static_cast<ClientId>(kMaxClients);
}

void WorkloadMonitor::on_arrival(const Request& request) {
  ClientActivity& client = clients_[static_cast<std::size_t>(request.client)];
  ++client.outstanding;
  ++outstanding_;
  if (request.cause != Cause::kDemand) {
    return;
  }
  ++outstanding_demand_;
  if (request.op == Op::kRead || request.op == Op::kWrite) {
    window_.add(request, request.extent.start == client.next_sequential);
    client.next_sequential = request.extent.end();
  }
}

void WorkloadMonitor::on_complete(const Request& request) {
  ClientActivity& client = clients_[static_cast<std::size_t>(request.client)];
  const bool demand = request.cause == Cause::kDemand;
  --client.outstanding;
  --outstanding_;
  outstanding_demand_ -= demand ? 1 : 0;

  if (request.op == Op::kFlush) {
    ++client.flushes;
  } else if (request.op != Op::kDiscard && demand) {
    Traffic& traffic = request.op == Op::kRead ? client.reads : client.writes;
    traffic.bytes += request.extent.bytes();
    traffic.latency.add(clock_.now() - request.arrival);
  } else if (request.op != Op::kDiscard && request.cause == Cause::kSignal) {
    (request.op == Op::kRead ? client.pushed : client.pulled) += request.extent.bytes();
  }
}

}  // namespace prostore
