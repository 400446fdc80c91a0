#include "emulator/array/fast/segments.h"

#include <cassert>

namespace prostore::arrays {

// Opens the next free segment in address order, wrapping at the end, so that the head seldom seeks.
void Segments::open_next() {
  assert(free() > 0);
  if (std::ssize(live_) < count_) {
    room_ = extent_of(std::ssize(live_));
    live_.emplace_back();
    return;
  }
  const auto onwards = freed_.lower_bound(index_of(room_.start));
  room_ = extent_of(freed_.extract(onwards == freed_.end() ? freed_.begin() : onwards).value());
}

Extent Segments::take(Sectors wanted) {
  if (room_.empty()) {
    open_next();
  }
  const Extent taken{room_.start, std::min(wanted, room_.length)};
  const std::int64_t index = index_of(taken.start);
  room_ = Extent::between(taken.end(), room_.end());
  live_[index] += taken.length;
  if (room_.empty()) {
    sealed_.emplace(live_[index], index);
  }
  return taken;
}

void Segments::release(Extent dead) {
  const std::int64_t index = index_of(dead.start);
  const bool sealed = sealed_.erase({live_[index], index}) > 0;
  live_[index] -= dead.length;
  if (sealed && live_[index] == Sectors{}) {
    freed_.insert(index);
  } else if (sealed) {
    sealed_.emplace(live_[index], index);
  }
}

std::optional<Extent> Segments::emptiest() const {
  if (sealed_.empty() || sealed_.begin()->first == length_) {
    return std::nullopt;
  }
  return extent_of(sealed_.begin()->second);
}

bool Segments::is_sealed(Extent segment) const {
  const std::int64_t index = index_of(segment.start);
  return sealed_.contains({live_[index], index});
}

}  // namespace prostore::arrays
