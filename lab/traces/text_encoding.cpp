#include "lab/traces/text_encoding.h"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kSignatureSize = 4;
constexpr std::size_t kUtf16Chunk = 32 << 10;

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

std::unique_ptr<ByteSource> as_utf8(OwnedStream stream) {
  const std::string name = stream->name();
  if (stream->skip("\xff\xfe"sv) || has_zeros_at(stream->peek(kSignatureSize), 1)) {
    return std::make_unique<Utf16Decoder>(std::move(stream), "UTF-16LE", name);
  }
  if (stream->skip("\xfe\xff"sv) || has_zeros_at(stream->peek(kSignatureSize), 0)) {
    return std::make_unique<Utf16Decoder>(std::move(stream), "UTF-16BE", name);
  }
  return stream;
}

}  // namespace prostore
