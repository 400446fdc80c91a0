#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace prostore {

// Gives the text without the mark that some editors put at the start of UTF-8.
inline std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view kMark = "\xef\xbb\xbf";
  return text.substr(text.starts_with(kMark) ? kMark.size() : 0);
}

struct Utf16 {
  static constexpr std::size_t kSignatureSize = 4;

  const char* encoding;   // As iconv names it, with its byte order.
  std::size_t mark_size;  // The bytes to skip at the start, or zero if there is no byte-order mark.
};

// Looks at the first kSignatureSize bytes of a text. Gives none unless they are UTF-16.
std::optional<Utf16> detect_utf16(std::string_view start);

// Converts text to UTF-8, a piece at a time.
class Utf8Converter {
 public:
  // With an encoding that the system does not know, it converts nothing.
  explicit Utf8Converter(const std::string& encoding);

  // Converts as much as is valid and fits, and takes that off the front of both spans.
  void convert(std::span<char>& input, std::span<char>& output);

 private:
  std::unique_ptr<void, int (*)(void*)> handle_;
};

}  // namespace prostore
