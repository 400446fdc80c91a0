#pragma once

#include <memory>
#include <span>
#include <string>

namespace prostore {

// Bytes that can be read once, in order.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Gives the count, which is zero only at the end. `buffer` holds 4 bytes or more. Throws
  // InputError.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

// What messages call the file.
std::string display_name(const std::string& path);

}  // namespace prostore
