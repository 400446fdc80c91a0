#include "core/text_file.h"

#include <absl/strings/str_replace.h>
#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <optional>

#include "core/error.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr Bytes kLargestFile = 4_MiB;

// None if the encoding is unknown, or the text is not in it.
std::optional<std::string> to_utf8(std::string text, const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  std::string utf8(text.size() * 3, '\0');
  char* input = text.data();
  char* output = utf8.data();
  std::size_t input_left = text.size();
  std::size_t output_left = utf8.size();
  iconv(converter.get(), &input, &input_left, &output, &output_left);
  utf8.resize(utf8.size() - output_left);
  return input_left == 0 ? std::optional(std::move(utf8)) : std::nullopt;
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
  const bool marked = text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff");
  const std::string encoding = marked ? "UTF-16" : std::string(declared_encoding(text));
  // An editor that saves a file as UTF-8 leaves its old declaration in place.
  if (!marked &&
      (encoding.empty() || canonical_name(encoding).starts_with("utf") || to_utf8(text, "UTF-8"))) {
    return text;
  }
  std::optional<std::string> utf8 = to_utf8(std::move(text), encoding);
  if (!utf8) {
    throw InputError(fmt::format("{}: broken {}; save the file as UTF-8", path.string(), encoding));
  }
  return std::move(*utf8);
}

// Commands print the text again, and other XML parsers believe its declaration.
void declare_utf8(std::string& text) {
  constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
  const std::string_view name = declared_encoding(
      std::string_view(text).substr(text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0));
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
  return absl::StrReplaceAll(text, {{"\r\n", "\n"}, {"\r", "\n"}});
}

}  // namespace prostore
