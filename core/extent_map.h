#pragma once

#include <map>
#include <optional>
#include <utility>

#include "core/units.h"

namespace prostore {

// Gives the first run that ends after `lba`. `runs` maps the start of each of some disjoint runs to
// a value that has the run's `end`.
template <class Runs>
auto first_reaching(Runs& runs, Lba lba) {
  const auto after = runs.upper_bound(lba);
  return after != runs.begin() && std::prev(after)->second.end > lba ? std::prev(after) : after;
}

// Maps disjoint extents to values. When an extent is split, each part keeps the value. A visitor is
// called with (Extent, value) in ascending order, and must not change the map.
template <class Value>
class ExtentMap {
 public:
  bool empty() const { return runs_.empty(); }
  std::size_t size() const { return runs_.size(); }

  // Gives the mapped extent that contains `lba`, or none.
  std::optional<Extent> run_at(Lba lba) const {
    const auto run = first_in({lba, Sectors{1}});
    return run == runs_.end() || run->first > lba
               ? std::nullopt
               : std::optional(Extent::between(run->first, run->second.end));
  }

  // Visits the parts of the map that lie in `extent`.
  template <class Visit>
  void for_each(Extent extent, const Visit& visit) const {
    for (auto run = first_in(extent); run != runs_.end() && run->first < extent.end(); ++run) {
      visit(Extent::between(run->first, run->second.end).intersection(extent), run->second.value);
    }
  }

  // Gives the first part of the map that lies in `extent`, or an empty extent if there is none.
  Extent first_part_in(Extent extent) const {
    const auto run = first_in(extent);
    return run == runs_.end() ? Extent{}
                              : Extent::between(run->first, run->second.end).intersection(extent);
  }

  // Removes the parts of the map that lie in `extent`, and visits each as it is removed.
  template <class Visit>
  void erase(Extent extent, const Visit& visit) {
    for (auto run = first_in(extent); run != runs_.end() && run->first < extent.end();) {
      const auto node = runs_.extract(run++);
      const Extent whole = Extent::between(node.key(), node.mapped().end);
      const Value& value = node.mapped().value;
      insert(Extent::between(whole.start, extent.start), value);
      insert(Extent::between(extent.end(), whole.end()), value);
      visit(whole.intersection(extent), value);
    }
  }
  void erase(Extent extent) {
    erase(extent, [](Extent /*part*/, const Value& /*value*/) {});
  }

  void assign(Extent extent, Value value) {
    erase(extent);
    insert(extent, std::move(value));
  }

  // Gives `value` to the sectors of `extent` that have none.
  void fill(Extent extent, const Value& value) {
    Lba next = extent.start;
    for (auto run = first_in(extent); run != runs_.end() && run->first < extent.end(); ++run) {
      insert(Extent::between(next, run->first), value);
      next = run->second.end;
    }
    insert(Extent::between(next, extent.end()), value);
  }

 private:
  struct Run {
    Lba end;
    Value value;
  };
  using Runs = std::map<Lba, Run>;

  typename Runs::const_iterator first_in(Extent extent) const {
    return extent.empty() ? runs_.end() : first_reaching(runs_, extent.start);
  }

  void insert(Extent extent, Value value) {
    if (!extent.empty()) {
      runs_.emplace(extent.start, Run{extent.end(), std::move(value)});
    }
  }

  Runs runs_;
};

}  // namespace prostore
