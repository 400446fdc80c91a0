#pragma once

#include <memory>
#include <span>
#include <string>

namespace prostore {

// Bytes that can be read once, in order.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Reads into `buffer`, which must hold at least 4 bytes. Returns the number of bytes read, which
  // is zero only at the end. Throws InputError.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

// Returns the name that messages use for a path: "standard input" for "-", and else the path.
std::string display_name(const std::string& path);

}  // namespace prostore
