#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "lab/traces/byte_source.h"
#include "os/file_descriptor.h"

namespace prostore {

// A ByteSource with a name for messages, and a buffer that lets callers look ahead. Everything here
// throws InputError.
class ByteStream final : public ByteSource {
 public:
  static constexpr std::size_t kLongestPeek = 32 << 10;

  ByteStream(std::unique_ptr<ByteSource> source, std::string name);

  // Returns the next `count` bytes without consuming them, or fewer at the end of the stream.
  // `count` must not exceed kLongestPeek. The view is valid until the next peek, skip or read.
  std::string_view peek(std::size_t count);
  // Consumes `count` bytes. Returns false if the stream ended first.
  bool skip(std::size_t count);
  // Consumes `mark` if it comes next, and returns whether it did.
  bool skip(std::string_view mark);
  std::size_t read(std::span<char> buffer) override;

  const std::string& name() const { return name_; }
  // How many bytes have been read from the source, including those that were only peeked at.
  std::uint64_t fetched() const { return fetched_; }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::vector<char> buffer_;
  std::string_view unread_;
  std::uint64_t fetched_ = 0;
};

using OwnedStream = std::unique_ptr<ByteStream>;

// Opens a file or a pipe, or standard input for "-". Nothing is decompressed.
OwnedStream open_file(const std::string& path);

// Takes ownership of `fd`, and reads from its current offset.
OwnedStream stream_of(FileDescriptor fd, const std::string& name);

}  // namespace prostore
