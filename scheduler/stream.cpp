#include "scheduler/stream.h"

namespace prostore {
namespace {

// A LUN whose share is zero gets this much, so that it does not starve.
constexpr double kLeastPercentage = 0.1;

}  // namespace

Stream& Streams::of(const Request& request) {
  const int lun =
      std::min(static_cast<int>((request.extent.start - Lba{}) / lun_length_) + 1, luns());
  const auto client = static_cast<std::size_t>(request.client);
  by_client_.resize(std::max(by_client_.size(), client + 1));
  std::vector<Stream*>& own = by_client_[client];
  if (const auto known = std::ranges::find(own, lun, &Stream::lun); known != own.end()) {
    return **known;
  }
  return *own.emplace_back(&streams_.emplace_back(Stream{streams_.size(), request.client, lun}));
}

void Streams::set_competing(Stream& stream, bool competing) {
  const int change = int(competing) - int(std::exchange(stream.competing, competing));
  competing_on_[stream.lun - 1] += change;
  competing_ += change;
}

double Streams::weight(const Stream& stream) const {
  return shares_.equal() ? 1
                         : std::max(shares_.of(stream.lun), kLeastPercentage) / 100 /
                               std::max(competing_on_[stream.lun - 1], 1);
}

std::deque<Request*> Streams::take_waiting() {
  std::deque<Request*> waiting;
  for (Stream& stream : streams_) {
    waiting.insert(waiting.end(), stream.waiting.begin(), stream.waiting.end());
    stream.waiting.clear();
    stream.demand = 0;
    set_competing(stream, false);
  }
  return waiting;
}

}  // namespace prostore
