#pragma once

#include <map>
#include <optional>

#include "os/aligned_buffer.h"

namespace prostore::replay {

// Allocates a separate buffer for each outstanding direct read. Reads cannot share one: Btrfs, for
// example, verifies checksums in the reader's memory, and would report another read's bytes as
// corruption.
class ReadBuffers {
 public:
  // The first `warm` bytes are touched now, so that no read has to wait for their pages. They are
  // used first, and the rest costs no memory until it is needed.
  ReadBuffers(Bytes capacity, Bytes warm);

  // Returns a page-aligned buffer, or nullopt if there is no room until others are given back.
  std::optional<std::span<std::byte>> take(Bytes size);
  void give_back(std::span<std::byte> buffer);

 private:
  AlignedBuffer memory_;
  std::map<Bytes, Bytes> free_;  // The size of each free run, by its offset.
};

}  // namespace prostore::replay
