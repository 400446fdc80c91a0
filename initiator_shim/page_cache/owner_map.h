#pragma once

#include <absl/container/btree_map.h>

#include <vector>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// Where a stretch of a file lies on the disk.
struct FileExtent {
  Bytes offset;
  Extent sectors;
};

// Maps sectors of the disk to the files that own them.
class OwnerMap {
 public:
  // To stay within `most_extents`, it forgets the files that were assigned longest ago.
  explicit OwnerMap(std::size_t most_extents) : most_extents_(most_extents) {}

  // Replaces the file's extents. Another file loses any extent that these overlap.
  void assign(FileId file, const std::vector<FileExtent>& extents);
  void forget(FileId file);
  bool knows(FileId file) const { return files_.contains(file); }

  // Returns the file ranges that are stored in `extent`, in disk order.
  std::vector<FileRange> owners_of(Extent extent) const;

 private:
  struct Piece {
    FileId file;
    FileExtent extent;
  };
  struct File {
    std::uint64_t age;
    std::vector<Lba> ends;
  };

  std::size_t most_extents_;
  std::size_t extents_ = 0;
  absl::btree_map<Lba, Piece> by_end_;
  absl::btree_map<FileId, File> files_;
  absl::btree_map<std::uint64_t, FileId> by_age_;
  std::uint64_t last_age_ = 0;
};

}  // namespace prostore
