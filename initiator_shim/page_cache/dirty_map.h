#pragma once

#include <absl/container/btree_map.h>

#include <optional>
#include <vector>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// Records which pages of which files were dirty when last examined. The kernel does not reveal a
// page's age, so the order in which chunks were found dirty serves as their age.
class DirtyMap {
 public:
  // Tracks at most `most_chunks` chunks with dirty pages, and ignores further ones.
  explicit DirtyMap(std::size_t most_chunks) : most_chunks_(most_chunks) {}

  // Records the state of a range of whole chunks: the first chunk has the dirty pages in `dirty`,
  // and the others are clean. Returns how many bytes changed from dirty to clean.
  Bytes record(FileRange chunks, ChunkMask dirty);
  // Marks the pages that `range` touches clean. Returns how many bytes of them were dirty.
  Bytes erase(FileRange range);

  // Returns the run of consecutive dirty pages that starts in the oldest chunk, or none if nothing
  // is dirty. The run is at most `limit` long, rounded up to a page.
  std::optional<FileRange> oldest_run(Bytes limit) const;
  // Returns the first run of consecutive dirty pages in `within`, or none if that range is clean.
  // The run is at most `limit` long, rounded up to a page.
  std::optional<FileRange> first_run(FileRange within, Bytes limit) const;

  Bytes total() const { return total_; }
  // The files that have dirty pages.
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
