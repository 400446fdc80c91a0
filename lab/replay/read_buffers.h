#pragma once

#include <map>
#include <optional>

#include "os/aligned_buffer.h"

namespace prostore::replay {

// Gives each outstanding direct read memory of its own. A file system or device that checks data
// once it is in the reader's memory, as Btrfs does, takes another read's bytes there for
// corruption.
class ReadBuffers {
 public:
  // The first `warm` bytes are touched now, so that no read has to wait for their pages. They are
  // used first, and the rest costs no memory until it is needed.
  ReadBuffers(Bytes capacity, Bytes warm);

  // The buffer starts at a page. None if there is no room until others are given back.
  std::optional<std::span<std::byte>> take(Bytes size);
  void give_back(std::span<std::byte> buffer);

 private:
  AlignedBuffer memory_;
  std::map<Bytes, Bytes> free_;  // The size of each free run, by its offset.
};

}  // namespace prostore::replay
