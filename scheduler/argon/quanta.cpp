#include "scheduler/argon/quanta.h"

#include <limits>

namespace prostore {
namespace {

// A change of time slice costs a seek, and often a rotation while the drive's read-ahead starts
// again.
constexpr double kSeeksInAChange = 2;
constexpr Duration kLeastQuantum = 1ms;
// Bounds the length of a round when weights are far apart. The lightest stream loses efficiency.
constexpr double kLongestOverShortest = 8;
constexpr Duration kMostDebt = 10s;

}  // namespace

void Quanta::join(Stream& stream) {
  Place& place = places_[stream];
  place = {round_.insert(round_.end(), &stream), std::min(place.balance, Duration{})};
  slices_until_sizing_ = 0;
}

void Quanta::leave(Stream& stream) { round_.erase(places_[stream].in_round); }

// This runs only once a round, so that the work per time slice does not grow with the streams.
void Quanta::size_quanta() {
  Duration backlog{};
  double heaviest = 0;
  double total = 0;
  lightest_ = std::numeric_limits<double>::max();
  for (const Stream* stream : round_) {
    backlog = std::max(backlog, stream->backlog);
    total += streams_.weight(*stream);
    heaviest = std::max(heaviest, streams_.weight(*stream));
    lightest_ = std::min(lightest_, streams_.weight(*stream));
  }
  lightest_ = std::max(lightest_, heaviest / kLongestOverShortest);
  const Duration change = scaled(drive_.positioning, kSeeksInAChange);
  const Duration most = scaled(kLongRound, lightest_ / total);
  const auto quantum_for = [&](Duration overhead) {
    return config_.quantum > 0s
               ? config_.quantum
               : std::max(std::min(config_.amortizing(overhead), most), kLeastQuantum);
  };
  base_quantum_ = quantum_for(change);
  shortest_ = quantum_for(change + lost_in_draining(backlog));
  slices_until_sizing_ = round_.size();
}

TimeSlice Quanta::next() {
  while (true) {
    if (slices_until_sizing_ == 0) {
      size_quanta();
    }
    --slices_until_sizing_;
    Stream& stream = *round_.front();
    round_.splice(round_.end(), round_, round_.begin());
    const Duration quantum = std::max(
        scaled(shortest_, std::min(streams_.weight(stream) / lightest_, kLongestOverShortest)),
        kLeastQuantum);
    Duration& balance = places_[stream].balance;
    balance = std::min(balance + quantum, quantum * 3 / 2);
    if (balance >= quantum / 2) {
      return {&stream, balance};
    }
  }
}

void Quanta::charge(Stream& stream, Duration time) {
  Duration& balance = places_[stream].balance;
  balance = std::max(balance - time, -kMostDebt);
}

}  // namespace prostore
