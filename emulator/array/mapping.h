#pragma once

#include "core/extent_set.h"
#include "emulator/array/space.h"

namespace prostore::arrays {

// A space whose sectors lie in other spaces, a run at a time.
class Mapping : public Space {
 public:
  void read(Lba start, std::span<std::byte> data) override;
  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override;
  bool blank(Extent extent) override;
  void perform(const Access& access, Done done) override;
  Extent track_at(Lba lba) const override;

 protected:
  // Sectors that are consecutive both here and below.
  struct Run {
    Extent extent;
    Space* space;  // If null, the sectors are unmapped: they read as zeros and take no time.
    Lba start;     // Where they lie in `space`.

    Extent below() const { return {start, extent.length}; }
  };
  static Run all_of(Space& space) { return {ExtentSet::kEverywhere, &space, Lba{}}; }

  // The run that holds the sector.
  virtual Run run_at(Lba lba) const = 0;

  // Visits the runs' parts in `extent`.
  template <class Visit>
  void for_each_run(Extent extent, const Visit& visit) const {
    for (Lba next = extent.start; next < extent.end();) {
      const Run run = run_at(next);
      const Extent part = run.extent.intersection(extent);
      visit(Run{part, run.space, run.start + (part.start - run.extent.start)});
      next = part.end();
    }
  }
};

// A space made of evenly spaced runs of another space.
class Slice final : public Mapping {
 public:
  struct Pattern {
    Lba first;
    Sectors run = ExtentSet::kEverywhere.length;
    Sectors period = run;  // From the start of one run to that of the next.
  };

  Slice(Space& whole, Pattern pattern) : whole_(whole), pattern_(pattern) {}

 private:
  Run run_at(Lba lba) const override {
    const std::int64_t index = (lba - Lba{}) / pattern_.run;
    return {{Lba{} + pattern_.run * index, pattern_.run},
            &whole_,
            pattern_.first + pattern_.period * index};
  }

  Space& whole_;
  Pattern pattern_;
};

}  // namespace prostore::arrays
