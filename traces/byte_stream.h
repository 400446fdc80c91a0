#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "traces/byte_source.h"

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

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::vector<char> buffer_;
  std::string_view unread_;
};

using OwnedStream = std::unique_ptr<ByteStream>;

// A file or a pipe as it is, or standard input for "-".
OwnedStream open_file(const std::string& path);

// Copies the rest of `stream` to a temporary file without a name, and gives that. Also throws
// Failure.
OwnedStream spool(ByteStream& stream);

}  // namespace prostore
