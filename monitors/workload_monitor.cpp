#include "monitors/workload_monitor.h"

#include <utility>

namespace prostore {

ClientId WorkloadMonitor::identify(std::string_view name) {
  if (const auto known = ids_.find(name); known != ids_.end()) {
    if (ClientActivity& client = record_of(known->second); client.departed) {
      client.departed = client.folded = false;
      std::erase(departed_, known->second);
    }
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

void WorkloadMonitor::on_departure(ClientId id) {
  if (static_cast<std::size_t>(id) == kMaxClients || std::exchange(record_of(id).departed, true)) {
    return;
  }
  departed_.push_back(id);
  if (departed_.size() > kDepartedKept) {
    fold(record_of(departed_.front()));
    departed_.pop_front();
  }
}

void WorkloadMonitor::fold(ClientActivity& client) {
  ClientActivity& sum = folded_ ? *folded_ : folded_.emplace(ClientActivity{.name = "(departed)"});
  for (const auto kind : {&ClientActivity::reads, &ClientActivity::writes}) {
    const Traffic traffic = std::exchange(client.*kind, {});
    (sum.*kind).bytes += traffic.bytes;
    (sum.*kind).latency.add(traffic.latency);
  }
  sum.pushed += std::exchange(client.pushed, {});
  sum.pulled += std::exchange(client.pulled, {});
  sum.flushes += std::exchange(client.flushes, 0);
  client.folded = true;
}

void WorkloadMonitor::on_arrival(const Request& request) {
  ClientActivity& client = record_of(request.client);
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
  ClientActivity& sender = record_of(request.client);
  ClientActivity& client = sender.folded ? *folded_ : sender;
  const bool demand = request.cause == Cause::kDemand;
  --sender.outstanding;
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
