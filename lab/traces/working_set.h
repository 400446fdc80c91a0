#pragma once

#include <memory>

#include "lab/traces/trace_reader.h"

namespace prostore {

// Estimates how much distinct data a trace touches, in whole pages and in bounded memory.
//
// It keeps a bitmap for each region of 64 pages. When there are too many regions, it keeps only
// those whose hash starts with one more zero bit, and doubles their weight (Gibbons, "Distinct
// Sampling", 2001).
class WorkingSet {
 public:
  static constexpr std::size_t kMostRegions = 400'000;

  struct Size {
    Bytes touched;
    Bytes read;
    Bytes written;
    bool exact = true;
  };

  explicit WorkingSet(std::size_t most_regions = kMostRegions);
  ~WorkingSet();

  // The record must be a read or a write.
  void add(const TraceRecord& record);
  Size size() const;

 private:
  struct Regions;

  bool is_sampled(std::uint64_t hash) const;

  std::unique_ptr<Regions> regions_;
  std::size_t most_regions_;
  int halvings_ = 0;
  bool cut_ = false;
};

}  // namespace prostore
