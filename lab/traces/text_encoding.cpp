#include "lab/traces/text_encoding.h"

#include <fmt/format.h>

#include <array>
#include <cstring>

#include "core/encoding.h"
#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kUtf16Chunk = 32 << 10;

class Utf16Decoder final : public ByteSource {
 public:
  Utf16Decoder(std::unique_ptr<ByteSource> source, const char* encoding, std::string name)
      : source_(std::move(source)), name_(std::move(name)), converter_(encoding) {}

  std::size_t read(std::span<char> buffer) override {
    std::span<char> room = buffer;
    for (bool more = true; more && room.size() == buffer.size();) {
      const std::size_t count = waiting_ < kUtf16Chunk / 2
                                    ? source_->read(std::span(input_).subspan(waiting_))
                                    : std::size_t{0};
      std::span<char> input = std::span(input_).first(waiting_ + count);
      converter_.convert(input, room);
      waiting_ = input.size();
      std::memmove(input_.data(), input.data(), waiting_);
      more = count > 0;
    }
    if (room.size() == buffer.size() && waiting_ > 0) {
      throw InputError(fmt::format("{}: broken UTF-16; save the file as UTF-8", name_));
    }
    return buffer.size() - room.size();
  }

 private:
  std::unique_ptr<ByteSource> source_;
  std::string name_;
  Utf8Converter converter_;
  std::array<char, kUtf16Chunk> input_{};
  std::size_t waiting_ = 0;  // Bytes at the start of `input_`.
};

}  // namespace

std::unique_ptr<ByteSource> as_utf8(OwnedStream stream) {
  const std::optional<Utf16> utf16 = detect_utf16(stream->peek(Utf16::kSignatureSize));
  if (!utf16) {
    return stream;
  }
  const std::string name = stream->name();
  stream->skip(std::string(stream->peek(Utf16::kSignatureSize).substr(0, utf16->mark_size)));
  return std::make_unique<Utf16Decoder>(std::move(stream), utf16->encoding, name);
}

}  // namespace prostore
