#include "core/encoding.h"

#include <iconv.h>
#include <cstdint>

namespace prostore {

std::optional<Utf16> detect_utf16(std::string_view start) {
  // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
  const auto has_zeros_at = [start](std::size_t first) {
    return start.size() >= Utf16::kSignatureSize && start[first] == 0 && start[first + 2] == 0 &&
           start[1 - first] != 0 && start[3 - first] != 0;
  };
  if (const bool marked = start.starts_with("\xff\xfe"); marked || has_zeros_at(1)) {
    return Utf16{"UTF-16LE", marked ? 2U : 0U};
  }
  if (const bool marked = start.starts_with("\xfe\xff"); marked || has_zeros_at(0)) {
    return Utf16{"UTF-16BE", marked ? 2U : 0U};
  }
  return std::nullopt;
}

Utf8Converter::Utf8Converter(const std::string& encoding) : handle_(nullptr, iconv_close) {
  if (iconv_t handle = iconv_open("UTF-8", encoding.c_str());
      reinterpret_cast<std::intptr_t>(handle) != -1) {
    handle_.reset(handle);
  }
}

void Utf8Converter::convert(std::span<char>& input, std::span<char>& output) {
  if (!handle_) {
    return;
  }
  char* next_input = input.data();
  char* next_output = output.data();
  std::size_t input_left = input.size();
  std::size_t output_left = output.size();
  iconv(handle_.get(), &next_input, &input_left, &next_output, &output_left);
  input = input.last(input_left);
  output = output.last(output_left);
}

}  // namespace prostore
