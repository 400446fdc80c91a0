#include "traces/byte_source.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "core/error.h"
#include "os/file_descriptor.h"

namespace prostore {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kSignatureSize = 4;
constexpr std::size_t kUtf16Chunk = 32 << 10;

struct Compression {
  std::string_view signature;
  const char* program;
};
constexpr auto kCompressions = std::to_array<Compression>(
    {{"\x1f\x8b", "gzip"}, {"\xfd\x37\x7a\x58", "xz"}, {"\x28\xb5\x2f\xfd", "zstd"}});

class File final : public ByteSource {
 public:
  explicit File(const std::string& path)
      : name_(display_name(path)),
        fd_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                        : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!fd_) {
      refuse();
    }
    for (char byte = 0; signature_.size() < kSignatureSize && read_some({&byte, 1}) == 1;) {
      signature_ += byte;
    }
  }

  // The first bytes, which `read` has yet to give.
  std::string_view signature() const { return signature_; }
  bool skip(std::string_view mark) {
    const bool found = signature_.starts_with(mark);
    signature_.erase(0, found ? mark.size() : 0);
    return found;
  }

  std::size_t read(std::span<char> buffer) override {
    return signature_.empty() ? read_some(buffer)
                              : std::exchange(signature_, {}).copy(buffer.data(), buffer.size());
  }

 private:
  std::size_t read_some(std::span<char> buffer) {
    const ssize_t count = TEMP_FAILURE_RETRY(::read(fd_.get(), buffer.data(), buffer.size()));
    if (count < 0) {
      refuse();
    }
    return count;
  }

  [[noreturn]] void refuse() const {
    throw InputError(fmt::format("{}: {}; check the path", name_, std::strerror(errno)));
  }

  std::string name_;
  FileDescriptor fd_;
  std::string signature_;
};

class Utf16Decoder final : public ByteSource {
 public:
  Utf16Decoder(std::unique_ptr<ByteSource> source, const char* encoding, std::string name)
      : source_(std::move(source)),
        name_(std::move(name)),
        converter_(iconv_open("UTF-8", encoding), iconv_close) {}

  std::size_t read(std::span<char> buffer) override {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    for (bool more = true; more && room == buffer.size();) {
      const std::size_t count = waiting_ < kUtf16Chunk / 2
                                    ? source_->read(std::span(input_).subspan(waiting_))
                                    : std::size_t{0};
      waiting_ += count;
      char* input = input_.data();
      iconv(converter_.get(), &input, &waiting_, &output, &room);
      std::memmove(input_.data(), input, waiting_);
      more = count > 0;
    }
    if (room == buffer.size() && waiting_ > 0) {
      throw InputError(fmt::format("{}: broken UTF-16; save the file as UTF-8", name_));
    }
    return buffer.size() - room;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::unique_ptr<void, int (*)(iconv_t)> converter_;
  std::array<char, kUtf16Chunk> input_{};
  std::size_t waiting_ = 0;  // Bytes at the start of `input_`.
};

// Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
bool has_zeros_at(std::string_view signature, std::size_t first) {
  return signature.size() == kSignatureSize && signature[first] == 0 && signature[first + 2] == 0 &&
         signature[1 - first] != 0 && signature[3 - first] != 0;
}

}  // namespace

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

std::unique_ptr<ByteSource> open_text(const std::string& path) {
  auto file = std::make_unique<File>(path);
  for (const Compression& compression : kCompressions) {
    if (file->signature().starts_with(compression.signature)) {
      throw InputError(fmt::format("{}: compressed; pipe it from `{} -dc`, and give - as the trace",
                                   display_name(path), compression.program));
    }
  }
  if (file->skip("\xff\xfe"sv) || has_zeros_at(file->signature(), 1)) {
    return std::make_unique<Utf16Decoder>(std::move(file), "UTF-16LE", display_name(path));
  }
  if (file->skip("\xfe\xff"sv) || has_zeros_at(file->signature(), 0)) {
    return std::make_unique<Utf16Decoder>(std::move(file), "UTF-16BE", display_name(path));
  }
  file->skip("\xef\xbb\xbf"sv);
  return file;
}

}  // namespace prostore
