#include "core/extent_set.h"

namespace prostore {

Extent ExtentSet::first_in(Extent extent) const {
  auto run = ends_.upper_bound(extent.start);
  if (run != ends_.begin() && std::prev(run)->second > extent.start) {
    --run;
  }
  return run == ends_.end() ? Extent{}
                            : Extent::between(run->first, run->second).intersection(extent);
}

void ExtentSet::add(Extent extent) {
  if (extent.empty()) {
    return;
  }
  erase(extent);
  length_ += extent.length;
  Lba end = extent.end();
  auto next = ends_.lower_bound(end);
  if (next != ends_.end() && next->first == end) {
    end = next->second;
    next = ends_.erase(next);
  }
  if (next != ends_.begin() && std::prev(next)->second == extent.start) {
    std::prev(next)->second = end;
  } else {
    ends_.emplace_hint(next, extent.start, end);
  }
}

void ExtentSet::erase(Extent extent) {
  for_each(extent, [this](Extent part) {
    const auto run = std::prev(ends_.upper_bound(part.start));
    if (run->second > part.end()) {
      ends_.emplace_hint(std::next(run), part.end(), run->second);
    }
    if (run->first < part.start) {
      run->second = part.start;
    } else {
      ends_.erase(run);
    }
    length_ -= part.length;
  });
}

}  // namespace prostore
