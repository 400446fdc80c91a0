#include "lab/sim/results/recorder.h"

namespace prostore {

void Tally::add(const Access& access) {
  Traffic& traffic = access.op == Op::kRead ? reads : writes;
  traffic.bytes += access.size;
  traffic.latency.add(access.latency());
  first_arrival = std::min(first_arrival, access.arrival);
  last_completion = std::max(last_completion, access.completion);
}

void Tally::add(const Tally& other) {
  reads.bytes += other.reads.bytes;
  reads.latency.add(other.reads.latency);
  writes.bytes += other.writes.bytes;
  writes.latency.add(other.writes.latency);
  first_arrival = std::min(first_arrival, other.first_arrival);
  last_completion = std::max(last_completion, other.last_completion);
}

Histogram Tally::latency() const {
  Histogram both = reads.latency;
  both.add(writes.latency);
  return both;
}

Recorder::Recorder(const std::string& log_path, Watcher watcher) : watcher_(std::move(watcher)) {
  if (!log_path.empty()) {
    log_.emplace(log_path);
  }
}

ClientResult& Recorder::add_client(std::string name, int lun) {
  return clients_.emplace_back(ClientResult{.name = std::move(name), .lun = lun});
}

void Recorder::on_done(ClientResult& client, const Access& access) {
  if (!access.moves_data()) {
    (access.op == Op::kFlush ? client.flushes : client.discards).add(access.latency());
    return;
  }
  client.tally.add(access);
  if (watcher_) {
    watcher_(client.lun, access);
  }
  if (log_) {
    log_->add(client.name, access);
  }
}

std::vector<ClientResult> Recorder::finish() {
  if (log_) {
    log_->flush();
  }
  return {clients_.begin(), clients_.end()};
}

}  // namespace prostore
