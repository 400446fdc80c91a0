#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/units.h"
#include "lab/traces/byte_stream.h"

namespace prostore {

// Splits a text into lines, using one buffer of fixed size. Lines may end in LF, CRLF or CR, and
// UTF-16 is converted to UTF-8.
class TextLines {
 public:
  static constexpr Bytes kLongestLine = 64_KiB;

  // Throws InputError.
  explicit TextLines(OwnedStream stream);

  // Returns the next line without its line ending or byte-order mark, or nullopt at the end. The
  // view is valid until the next call. Throws InputError, also for a line longer than kLongestLine.
  std::optional<std::string_view> next();

  // Returns the whole lines in the next 64 KiB, without consuming them. They are valid until the
  // next call. This invalidates the line that `next` returned last.
  std::vector<std::string_view> look_ahead();

  const std::string& name() const { return name_; }
  // Returns "FILE:LINE" for the line that `next` returned last.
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
