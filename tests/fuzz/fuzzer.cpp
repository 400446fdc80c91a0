#include "tests/fuzz/fuzzer.h"

#include <fstream>

#include "os/temporary_directory.h"

namespace prostore::fuzz {

void require(bool kept, std::string_view promise) {
  if (!kept) {
    throw std::logic_error("a broken promise: " + std::string(promise));
  }
}

std::filesystem::path save(std::string_view name, std::string_view content) {
  static const TemporaryDirectory folder;
  std::filesystem::path path = folder.path() / name;
  // Some file systems write a truncated file to the disk when it is closed.
  remove(path);
  std::ofstream file(path, std::ios::binary);
  file << content << std::flush;
  require(file.good(), "the temporary folder has room");
  return path;
}

std::span<const std::byte> Script::bytes(std::size_t count) {
  const auto taken = rest_.first(std::min(count, rest_.size()));
  rest_ = rest_.subspan(taken.size());
  return taken;
}

std::int64_t Script::number(std::size_t size) {
  std::int64_t value = 0;
  for (const std::byte byte : bytes(size)) {
    value = value << 8 | std::to_integer<std::int64_t>(byte);
  }
  return value;
}

}  // namespace prostore::fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  prostore::fuzz::attempt([=] {
    prostore::fuzz::test({reinterpret_cast<const char*>(data), size});
  });
  return 0;
}
