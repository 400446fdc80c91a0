#include "emulator/array/fast/read_router.h"

namespace prostore::arrays {

ReadRouter::ReadRouter(Clock& clock, Replicas& nodes, bool by_pattern, const ArrayTuning& tuning,
                       std::function<int()> depth)
    : clock_(clock),
      nodes_(nodes),
      by_pattern_(by_pattern),
      tuning_(tuning),
      depth_(std::move(depth)),
      timer_(clock, [this] { dispatch(); }) {}

// With a node lost, the two kinds of read stay apart if they can, and scans stay off the log.
int ReadRouter::owner_of(const Access& read) const {
  using Order = std::array<int, kChainLength>;
  Order order = read.sequential ? Order{kMiddle, kHead, kTail} : Order{kHead, kTail, kMiddle};
  if (!by_pattern_) {
    order = {kHead, kMiddle, kTail};
    std::rotate(order.begin(), order.begin() + read.volume % kChainLength, order.end());
  }
  const auto* sound =
      std::ranges::find_if(order, [&](int node) { return nodes_.is_current(node, read.extent); });
  return sound == order.end() ? order.front() : *sound;
}

void ReadRouter::submit(const Access& read, Done done) {
  ++(read.sequential ? counters_.sequential : counters_.random);
  const int owner = owner_of(read);
  begin_own_work(owner);
  loads_[owner].waiting.push_back({read, std::move(done)});
  dispatch();
}

void ReadRouter::end_own_work(int node) {
  --loads_[node].own;
  loads_[node].last_own = clock_.now();
}

bool ReadRouter::may_steal(int node, const Access& read) const {
  const Load& load = loads_[node];
  return by_pattern_ && tuning_.steal && !read.sequential && load.own == 0 &&
         (!load.last_own || clock_.now() >= *load.last_own + tuning_.steal_after) &&
         nodes_.is_current(node, read.extent);
}

int ReadRouter::taker_of(int owner, const Access& read) const {
  int taker = owner;
  for (int node = 0; node < kChainLength; ++node) {
    if (loads_[node].reading < loads_[taker].reading && may_steal(node, read)) {
      taker = node;
    }
  }
  return taker;
}

void ReadRouter::dispatch() {
  for (int owner = 0; owner < kChainLength; ++owner) {
    for (std::deque<Read>& waiting = loads_[owner].waiting; !waiting.empty();) {
      const int taker = taker_of(owner, waiting.front().access);
      if (loads_[taker].reading >= depth_()) {
        break;
      }
      Read read = std::move(waiting.front());
      waiting.pop_front();
      counters_.stolen += taker == owner ? 0 : 1;
      ++loads_[taker].reading;
      nodes_.prefer(taker);
      nodes_.perform(read.access, [this, owner, taker, done = std::move(read.done)] {
        --loads_[taker].reading;
        end_own_work(owner);
        timer_.start_after(0s);
        done();
      });
    }
  }
}

}  // namespace prostore::arrays
