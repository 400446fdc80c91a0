#include "lab/replay/read_buffers.h"

#include <algorithm>

namespace prostore::replay {

ReadBuffers::ReadBuffers(Bytes capacity, Bytes warm)
    : memory_(capacity), free_{{Bytes{}, capacity}} {
  std::ranges::fill(memory_.bytes().first(warm.count()), std::byte{});
}

std::optional<std::span<std::byte>> ReadBuffers::take(Bytes size) {
  const Bytes needed = size.round_up(kPageSize);
  if (needed == Bytes{}) {
    return memory_.bytes().first(0);
  }
  const auto run =
      std::ranges::find_if(free_, [needed](const auto& each) { return each.second >= needed; });
  if (run == free_.end()) {
    return std::nullopt;
  }
  const auto [offset, room] = *run;
  free_.erase(run);
  if (room > needed) {
    free_.emplace(offset + needed, room - needed);
  }
  return memory_.bytes().subspan(offset.count(), size.count());
}

void ReadBuffers::give_back(std::span<std::byte> buffer) {
  if (buffer.empty()) {
    return;
  }
  const Bytes offset{buffer.data() - memory_.bytes().data()};
  const auto run = free_.emplace(offset, size_of(buffer).round_up(kPageSize)).first;
  const auto join_next = [this](auto first) {
    const auto second = std::next(first);
    if (second != free_.end() && first->first + first->second == second->first) {
      first->second += second->second;
      free_.erase(second);
    }
  };
  join_next(run);
  if (run != free_.begin()) {
    join_next(std::prev(run));
  }
}

}  // namespace prostore::replay
