#pragma once

#include <deque>
#include <utility>
#include <vector>

#include "core/request.h"
#include "scheduler/cost_estimate.h"
#include "scheduler/shares.h"

namespace prostore {

// One client's requests to one LUN: the unit among which the disk is shared. It includes the I/O
// for that client's signals, and the verification of its writes.
struct Stream {
  std::size_t index;  // Counts from zero.
  ClientId client;
  int lun;

  bool competing = false;  // It has a place in the order of time slices.
  std::deque<Request*> waiting;
  Instant last_demand = Instant::min();
  int demand = 0;       // Waiting or outstanding.
  Duration last_gap{};  // From the end of its demand to the next.
  Duration think{};     // The shorter of the last two gaps.
  Lba next_sequential{-1};

  CostEstimate cost;
  Duration backlog{};  // What its random requests at the device cost when a time slice ends.
  Duration disk_time{};
  std::int64_t slices = 0;
};

class Streams {
 public:
  // Hears of each time slice when it ends.
  using OnSliceEnd = std::function<void(const Stream& owner, Instant start)>;
  OnSliceEnd on_slice_end = [](const Stream& /*owner*/, Instant /*start*/) {};

  Streams(int luns, Sectors lun_length) : lun_length_(lun_length), competing_on_(luns) {}

  int luns() const { return static_cast<int>(competing_on_.size()); }
  Stream& of(const Request& request);
  const std::deque<Stream>& all() const { return streams_; }

  const Shares& shares() const { return shares_; }
  void set_shares(Shares shares) { shares_ = std::move(shares); }
  void set_competing(Stream& stream, bool competing);
  int competing() const { return competing_; }
  // A competing stream's claim on the disk, above zero. A LUN's share is split among its streams.
  double weight(const Stream& stream) const;

  // For a change of scheduler.
  std::deque<Request*> take_waiting();

 private:
  Sectors lun_length_;
  Shares shares_;
  std::deque<Stream> streams_;
  std::vector<std::vector<Stream*>> by_client_;
  std::vector<int> competing_on_;  // By LUN.
  int competing_ = 0;
};

// Something kept for each stream.
template <class State>
class ByStream {
 public:
  State& operator[](const Stream& stream) {
    if (stream.index >= states_.size()) {
      states_.resize(stream.index + 1);
    }
    return states_[stream.index];
  }
  const State* find(const Stream& stream) const {
    return stream.index < states_.size() ? &states_[stream.index] : nullptr;
  }
  auto begin() { return states_.begin(); }
  auto end() { return states_.end(); }

 private:
  std::deque<State> states_;
};

}  // namespace prostore
