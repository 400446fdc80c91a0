#pragma once

#include <cstdint>

#include "core/units.h"

namespace prostore {

// Identifies something with a page cache of its own: a file, a disk or a partition.
enum class FileId : std::uint64_t {};

// A range of bytes in a file, a disk or a partition.
struct FileRange {
  FileId file{};
  Bytes offset;
  Bytes size;

  static constexpr FileRange between(FileId file, Bytes start, Bytes end) {
    return {file, start, std::max(end - start, Bytes{})};
  }
  static constexpr FileRange whole(FileId file) { return {file, Bytes{}, kLargestSize}; }

  constexpr Bytes end() const { return offset + size; }
  constexpr FileRange widened_to(Bytes step) const {
    return between(file, offset.round_down(step), end().round_up(step));
  }
  constexpr bool operator==(const FileRange&) const = default;
};

// Files are examined a chunk at a time. A mask has one bit for each page of a chunk.
using ChunkMask = std::uint64_t;
inline constexpr int kPagesInChunk = 64;
inline constexpr Bytes kChunkSize = kPageSize * kPagesInChunk;

// Returns the mask of the pages that hold the bytes from `start` up to `end`. Both offsets count
// from the start of a chunk, and must not exceed kChunkSize.
constexpr ChunkMask chunk_mask(Bytes start, Bytes end) {
  const auto below = [](std::int64_t page) {
    return page == kPagesInChunk ? ~ChunkMask{} : (ChunkMask{1} << page) - 1;
  };
  return below(end.round_up(kPageSize) / kPageSize) & ~below(start / kPageSize);
}

// The kernel dirties, writes and evicts whole folios, which are aligned and at most this large on
// machines with 4 KiB pages.
inline constexpr Bytes kLargestFolio = 2_MiB;

}  // namespace prostore
