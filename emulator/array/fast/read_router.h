#pragma once

#include <array>
#include <deque>

#include "core/clock.h"
#include "emulator/array/config.h"
#include "emulator/array/replicas.h"

namespace prostore::arrays {

// A chain's nodes, in the order in which a write passes them.
enum Node : int { kHead, kMiddle, kTail };

// Chooses the node of a chain that serves each read.
//
// FAST's is default-with-steal (3.3): random reads belong to the head and sequential ones to the
// middle, and a node that has had no work of its own for a while takes a random read whenever it
// has fewer than the owner. A scan is never stolen, since it would lose its read-ahead. The
// baseline (4) gives each volume one node, in rotation.
class ReadRouter {
 public:
  struct Counters {
    std::int64_t sequential = 0;
    std::int64_t random = 0;
    std::int64_t stolen = 0;
  };

  // A node has at most `depth()` reads outstanding. `by_pattern` chooses FAST's routing over the
  // baseline's.
  ReadRouter(Clock& clock, Replicas& nodes, bool by_pattern, const ArrayTuning& tuning,
             std::function<int()> depth);

  void submit(const Access& read, Done done);
  // Call these around a node's work other than reads. A node with work of its own steals no reads.
  void begin_own_work(int node) { ++loads_[node].own; }
  void end_own_work(int node);
  const Counters& counters() const { return counters_; }

 private:
  struct Read {
    Access access;
    Done done;
  };
  struct Load {
    std::deque<Read> waiting;
    int reading = 0;  // Its own and stolen ones.
    int own = 0;      // Waiting or under way.
    std::optional<Instant> last_own;
  };

  int owner_of(const Access& read) const;
  bool may_steal(int node, const Access& read) const;
  int taker_of(int owner, const Access& read) const;
  void dispatch();

  Clock& clock_;
  Replicas& nodes_;
  bool by_pattern_;
  const ArrayTuning& tuning_;
  std::function<int()> depth_;
  std::array<Load, kChainLength> loads_;
  Timer timer_;
  Counters counters_;
};

}  // namespace prostore::arrays
