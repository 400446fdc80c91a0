#include "core/text_file.h"

#include <absl/strings/str_replace.h>
#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>

#include "core/error.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr Bytes kLargestFile = 4_MiB;

std::string from_utf16(std::string text, const std::filesystem::path& path) {
  const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", "UTF-16"),
                                                          iconv_close);
  std::string utf8(text.size() * 2, '\0');
  char* input = text.data();
  char* output = utf8.data();
  std::size_t input_left = text.size();
  std::size_t output_left = utf8.size();
  iconv(converter.get(), &input, &input_left, &output, &output_left);
  if (input_left != 0) {
    throw InputError(fmt::format("{}: broken UTF-16; save the file as UTF-8", path.string()));
  }
  utf8.resize(utf8.size() - output_left);
  return utf8;
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string text(kLargestFile.count() + 1, '\0');
  file.read(text.data(), std::ssize(text));
  if (!file.is_open() || file.bad()) {
    throw InputError(fmt::format("{}: {}; check the path", path.string(), std::strerror(errno)));
  }
  text.resize(file.gcount());
  if (size_of(text) > kLargestFile) {
    throw InputError(fmt::format("{}: larger than {}, the limit for such a file; check the path",
                                 path.string(), to_text(kLargestFile)));
  }
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) {
    text = from_utf16(std::move(text), path);
  }
  return absl::StrReplaceAll(text, {{"\r\n", "\n"}, {"\r", "\n"}});
}

}  // namespace prostore
