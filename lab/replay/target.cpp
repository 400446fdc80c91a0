#include "lab/replay/target.h"

#include <cstring>
#include <random>

namespace prostore::replay {

void fill_with_noise(std::span<std::byte> data) {
  std::mt19937_64 generator(data.size());
  for (; data.size() >= sizeof(std::uint64_t); data = data.subspan(sizeof(std::uint64_t))) {
    const std::uint64_t word = generator();
    std::memcpy(data.data(), &word, sizeof word);
  }
}

}  // namespace prostore::replay
