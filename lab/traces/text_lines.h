#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/units.h"
#include "lab/traces/byte_stream.h"

namespace prostore {

// The lines of a text, in one buffer of fixed size. They may end in LF, CRLF or CR.
class TextLines {
 public:
  static constexpr Bytes kLongestLine = 64_KiB;

  // Throws InputError.
  explicit TextLines(OwnedStream stream);

  // Without its line end or a byte-order mark, and valid until the next call. None at the end.
  // Throws InputError.
  std::optional<std::string_view> next();

  // The whole lines among the next 64 KiB or so, which `next` will still give. They are valid until
  // the next call, and the line that was given last no longer is.
  std::vector<std::string_view> look_ahead();

  const std::string& name() const { return name_; }
  // "FILE:LINE" of the last line given.
  std::string place() const;

 private:
  bool refill();

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::vector<char> buffer_;
  std::string_view unread_;
  char line_end_ = '\n';
  std::int64_t number_ = 0;
};

}  // namespace prostore
