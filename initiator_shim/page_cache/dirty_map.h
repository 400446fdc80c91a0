#pragma once

#include <absl/container/btree_map.h>

#include <optional>
#include <vector>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// The pages that were dirty when last examined, in the order in which they were found. The kernel
// does not tell a page's age, so that order stands in for it.
class DirtyMap {
 public:
  // Once it has `most_chunks` with dirty pages, it ignores others.
  explicit DirtyMap(std::size_t most_chunks) : most_chunks_(most_chunks) {}

  // Records that in these whole chunks only `dirty`, of the first, is dirty. Gives how much that
  // was on record is dirty no longer.
  Bytes record(FileRange chunks, ChunkMask dirty);
  // Takes the pages that hold these bytes off the record, and gives how much that was.
  Bytes erase(FileRange range);

  // Consecutive dirty pages, up to `limit` rounded up to a page.
  std::optional<FileRange> oldest_run(Bytes limit) const;
  std::optional<FileRange> first_run(FileRange within, Bytes limit) const;

  Bytes total() const { return total_; }
  std::vector<FileId> files() const;

 private:
  using Place = std::pair<FileId, Bytes>;
  struct Chunk {
    ChunkMask dirty = 0;
    std::uint64_t age = 0;
    bool partly_cleaned = false;
  };

  Bytes update(Place place, ChunkMask dirty);

  std::size_t most_chunks_;
  absl::btree_map<Place, Chunk> chunks_;
  absl::btree_map<std::uint64_t, Place> by_age_;
  std::uint64_t last_age_ = 0;
  Bytes total_;
};

}  // namespace prostore
