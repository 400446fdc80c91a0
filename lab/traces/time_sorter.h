#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <queue>
#include <tuple>

namespace prostore {

// How far readers look ahead, in records or events: a few megabytes.
inline constexpr std::size_t kTraceWindow = 65'536;

// A priority queue that returns items in order of their `time`, and equal ones in the order pushed.
// Items that are pushed in order, as nearly all are, take a FIFO and avoid the cost of the heap.
template <class Item>
class TimeSorter {
 public:
  std::size_t size() const { return count_ - taken_; }

  void push(const Item& item) {
    if (in_order_.empty() || item.time >= in_order_.back().item.time) {
      in_order_.push_back({item, count_++});
    } else {
      stragglers_.push({item, count_++});
    }
  }

  // Removes and returns the earliest item. The sorter must not be empty.
  Item pop() {
    ++taken_;
    // A straggler is earlier than the back of the queue, so the queue outlasts the heap.
    if (!stragglers_.empty() && in_order_.front() > stragglers_.top()) {
      const Item item = stragglers_.top().item;
      stragglers_.pop();
      return item;
    }
    const Item item = in_order_.front().item;
    in_order_.pop_front();
    return item;
  }

 private:
  struct Numbered {
    Item item;
    std::size_t number;

    bool operator>(const Numbered& other) const {
      return std::tie(item.time, number) > std::tie(other.item.time, other.number);
    }
  };

  std::deque<Numbered> in_order_;
  std::priority_queue<Numbered, std::vector<Numbered>, std::greater<>> stragglers_;
  std::size_t count_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace prostore
