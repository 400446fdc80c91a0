#pragma once

#include <map>

#include "core/units.h"

namespace prostore {

// A set of sectors, kept as runs that neither overlap nor touch.
class ExtentSet {
 public:
  static constexpr Extent kEverywhere{Lba{}, to_sectors(kLargestSize)};

  bool empty() const { return ends_.empty(); }
  std::size_t runs() const { return ends_.size(); }
  Sectors length() const { return length_; }

  // Gives the first part of the set that lies in `extent`, or an empty extent if there is none.
  Extent first_in(Extent extent = kEverywhere) const;
  bool touches(Extent extent) const { return !first_in(extent).empty(); }
  bool contains(Extent extent) const { return first_in(extent) == extent; }

  // Visits the runs' parts in `extent`, in ascending order. The visitor may change the set.
  template <class Visit>
  void for_each(Extent extent, const Visit& visit) const {
    for (Extent part = first_in(extent); !part.empty();
         part = first_in(Extent::between(part.end(), extent.end()))) {
      visit(part);
    }
  }

  void add(Extent extent);
  void erase(Extent extent);

 private:
  std::map<Lba, Lba> ends_;  // Maps the start of each run to its end.
  Sectors length_;
};

}  // namespace prostore
