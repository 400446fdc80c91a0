#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <span>

#include "core/units.h"

namespace prostore {

// Owns page-aligned memory, as O_DIRECT needs. The contents start out undefined. Moving the buffer
// does not change the memory's address.
class AlignedBuffer {
 public:
  static bool is_aligned(std::span<const std::byte> data) {
    return reinterpret_cast<std::uintptr_t>(data.data()) % kPageSize.count() == 0;
  }

  AlignedBuffer() = default;
  explicit AlignedBuffer(Bytes size)
      : memory_(static_cast<std::byte*>(std::aligned_alloc(
            kPageSize.count(), std::max(size.round_up(kPageSize), kPageSize).count()))),
        size_(size) {
    if (!memory_) {
      throw std::bad_alloc();
    }
  }

  std::span<std::byte> bytes() const { return {memory_.get(), std::size_t(size_.count())}; }

 private:
  struct Free {
    void operator()(std::byte* memory) const { std::free(memory); }
  };

  std::unique_ptr<std::byte, Free> memory_;
  Bytes size_;
};

}  // namespace prostore
