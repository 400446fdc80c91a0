#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lab/traces/byte_source.h"
#include "os/file_descriptor.h"

namespace prostore {

// A source with a name, whose next bytes can be looked at before they are taken. Everything here
// throws InputError.
class ByteStream final : public ByteSource {
 public:
  static constexpr std::size_t kLongestPeek = 32 << 10;

  ByteStream(std::unique_ptr<ByteSource> source, std::string name);

  // Shorter than `count` only at the end. Valid until the next call.
  std::string_view peek(std::size_t count);
  // False if the stream ended first.
  bool skip(std::size_t count);
  // Skips `mark` if it comes next.
  bool skip(std::string_view mark);
  std::size_t read(std::span<char> buffer) override;

  const std::string& name() const { return name_; }
  // How many bytes it has taken from its source.
  std::uint64_t fetched() const { return fetched_; }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::vector<char> buffer_;
  std::string_view unread_;
  std::uint64_t fetched_ = 0;
};

using OwnedStream = std::unique_ptr<ByteStream>;

// A file or a pipe as it is, or standard input for "-".
OwnedStream open_file(const std::string& path);

// Reads from `fd`'s present place.
OwnedStream stream_of(FileDescriptor fd, const std::string& name);

}  // namespace prostore
