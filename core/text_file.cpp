#include "core/text_file.h"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

#include "core/encoding.h"
#include "core/error.h"
#include "core/strings.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr Bytes kLargestFile = 4_MiB;

// None if the encoding is unknown, or the text is not in it.
std::optional<std::string> to_utf8(std::string text, const std::string& encoding) {
  std::string utf8(text.size() * 3, '\0');
  std::span<char> input = text;
  std::span<char> room = utf8;
  Utf8Converter(encoding).convert(input, room);
  utf8.resize(utf8.size() - room.size());
  return input.empty() ? std::optional(std::move(utf8)) : std::nullopt;
}

// The part of the text that is the NAME of <?xml ... encoding="NAME"?>, or empty.
std::string_view declared_encoding(std::string_view text) {
  const std::string_view declaration = text.substr(0, text.find("?>"));
  const std::size_t quote = declaration.find_first_of(R"("')", declaration.find("encoding"));
  if (!text.starts_with("<?xml") || quote == std::string_view::npos) {
    return "";
  }
  const std::string_view name = declaration.substr(quote + 1);
  return name.substr(0, name.find(declaration[quote]));
}

std::string decoded(std::string text, const std::filesystem::path& path) {
  const std::optional<Utf16> utf16 = detect_utf16(text);
  const std::string encoding = utf16 ? "UTF-16" : std::string(declared_encoding(text));
  // An editor that saves a file as UTF-8 leaves its old declaration in place.
  if (!utf16 &&
      (encoding.empty() || canonical_name(encoding).starts_with("utf") || to_utf8(text, "UTF-8"))) {
    return text;
  }
  std::optional<std::string> utf8 = utf16 ? to_utf8(text.substr(utf16->mark_size), utf16->encoding)
                                          : to_utf8(std::move(text), encoding);
  if (!utf8) {
    throw InputError(fmt::format("{}: broken {}; save the file as UTF-8", path.string(), encoding));
  }
  return std::move(*utf8);
}

// Rewrites the XML declaration to say UTF-8, because some commands print the converted text, and
// other XML parsers would believe the old declaration.
void declare_utf8(std::string& text) {
  const std::string_view name = declared_encoding(without_byte_order_mark(text));
  if (!name.empty() && canonical_name(name) != "utf-8") {
    text.replace(name.data() - text.data(), name.size(), "UTF-8");
  }
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string text;
  for (std::array<char, 16 << 10> chunk{}; file && size_of(text) <= kLargestFile;) {
    file.read(chunk.data(), chunk.size());
    text.append(chunk.data(), file.gcount());
  }
  if (!file.is_open() || file.bad()) {
    throw InputError(fmt::format("{}: {}; check the path", path.string(), std::strerror(errno)));
  }
  if (size_of(text) > kLargestFile) {
    throw InputError(fmt::format("{}: larger than {}, the limit for such a file; check the path",
                                 path.string(), to_text(kLargestFile)));
  }
  text = decoded(std::move(text), path);
  declare_utf8(text);
  return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
}

}  // namespace prostore
