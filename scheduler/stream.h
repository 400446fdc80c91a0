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
  int demand = 0;       // The number of its demand requests that are waiting or outstanding.
  Duration last_gap{};  // The latest pause between its demand requests.
  Duration think{};     // The shorter of the last two gaps.
  Lba next_sequential{-1};

  CostEstimate cost;
  // A moving estimate of the cost of the random requests that it has at the device when a time
  // slice ends.
  Duration backlog{};
  Duration disk_time{};
  std::int64_t slices = 0;
};

// All streams of a disk, and the weights by which they share it.
class Streams {
 public:
  // Is called at the end of each time slice.
  using OnSliceEnd = std::function<void(const Stream& owner, Instant start)>;
  OnSliceEnd on_slice_end = [](const Stream& /*owner*/, Instant /*start*/) {};

  Streams(int luns, Sectors lun_length) : lun_length_(lun_length), competing_on_(luns) {}

  int luns() const { return static_cast<int>(competing_on_.size()); }

  // Gives the request's stream, which is made on first use and lasts as long as this object.
  Stream& of(const Request& request);
  const std::deque<Stream>& all() const { return streams_; }

  const Shares& shares() const { return shares_; }
  void set_shares(Shares shares) { shares_ = std::move(shares); }
  void set_competing(Stream& stream, bool competing);
  int competing() const { return competing_; }
  // Gives a competing stream's relative claim on the disk, which is above zero. A LUN's share is
  // split evenly among its competing streams.
  double weight(const Stream& stream) const;

  // Removes and gives every stream's waiting requests, for a change of scheduler. No stream is
  // competing afterwards.
  std::deque<Request*> take_waiting();

 private:
  Sectors lun_length_;
  Shares shares_;
  std::deque<Stream> streams_;
  std::vector<std::vector<Stream*>> by_client_;
  std::vector<int> competing_on_;  // By LUN.
  int competing_ = 0;
};

// Holds one State for each stream. States are made on demand, and references to them stay valid.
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
