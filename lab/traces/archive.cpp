#include "lab/traces/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <array>
#include <exception>
#include <limits>

#include "core/error.h"

namespace prostore {
namespace {

using namespace std::string_view_literals;

constexpr auto kGzipMagic = "\x1f\x8b"sv;              // RFC 1952
constexpr auto kXzMagic = "\xfd\x37\x7a\x58"sv;        // The .xz file format, 2.1.1.1
constexpr auto kZstdMagic = "\x28\xb5\x2f\xfd"sv;      // RFC 8878
constexpr auto kZstdSkippable = "\x50\x2a\x4d\x18"sv;  // RFC 8878; pzstd starts with such a frame.
constexpr auto kZipMagic = "PK\x03\x04"sv;             // PKWARE's APPNOTE, 4.3.7
constexpr auto kTarMagic = "ustar"sv;                  // POSIX, pax
constexpr std::size_t kTarMagicOffset = 257;
// Allows for a file that was compressed twice by mistake, but stops at one that unpacks to itself.
constexpr int kMostLayers = 3;

// Formats that are not supported: each one's magic number, and a command that unpacks it to
// standard output.
constexpr auto kUnreadPackings = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"7z\xbc\xaf\x27\x1c"sv, "7z x -so"},
     {"Rar!\x1a\x07"sv, "unrar p -inul"},
     {"\x04\x22\x4d\x18"sv, "lz4 -dc"}});

// "BZh" could begin a text's title, so this also requires the marker of a block or of the stream's
// end.
bool is_bzip2(ByteStream& stream) {
  const std::string_view start = stream.peek(10);
  return start.starts_with("BZh") &&
         (start.ends_with("1AY&SY") || start.ends_with("\x17\x72\x45\x38\x50\x90"));
}

bool is_zip(ByteStream& stream) { return stream.peek(kZipMagic.size()) == kZipMagic; }

void refuse_unread_packing(ByteStream& stream) {
  for (const auto& [magic, command] : kUnreadPackings) {
    if (stream.peek(magic.size()) == magic) {
      throw InputError(fmt::format(
          "{}: this kind of archive is not read; pipe it from `{} FILE`, and give - as the trace",
          stream.name(), command));
    }
  }
}

[[noreturn]] void refuse_damaged(const std::string& name, const char* cause) {
  throw InputError(
      fmt::format("{}: the archive is truncated or corrupt ({}); fetch or make it again", name,
                  cause == nullptr ? "bad data" : cause));
}

// libarchive reads gzip too, but ignores its checksum, so a damaged file would pass as a trace.
class Gunzip final : public ByteSource {
 public:
  explicit Gunzip(OwnedStream input) : input_(std::move(input)) {
    constexpr int kGzipHeader = 16;  // zlib.h, inflateInit2
    if (inflateInit2(&state_, MAX_WBITS + kGzipHeader) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() override { inflateEnd(&state_); }

  std::size_t read(std::span<char> buffer) override {
    state_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    state_.avail_out = static_cast<uInt>(buffer.size());
    while (state_.avail_out == buffer.size() && (in_member_ || starts_member())) {
      const std::string_view bytes = input_->peek(ByteStream::kLongestPeek);
      state_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
      state_.avail_in = static_cast<uInt>(bytes.size());
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) {
        refuse_damaged(input_->name(), status == Z_BUF_ERROR ? "it ends early" : state_.msg);
      }
      input_->skip(bytes.size() - state_.avail_in);
      in_member_ = status == Z_OK;
    }
    return buffer.size() - state_.avail_out;
  }

 private:
  // Concatenated gzip files form one stream. Zeros are skipped, since tar pads its output with
  // them.
  bool starts_member() {
    while (input_->skip("\0"sv)) {
    }
    inflateReset(&state_);
    return !input_->peek(1).empty();
  }

  OwnedStream input_;
  z_stream state_{};
  bool in_member_ = true;
};

}  // namespace

// One libarchive reader over a stream.
class Libarchive {
 public:
  using Support = int (*)(archive*);

  Libarchive(OwnedStream input, std::initializer_list<Support> supports)
      : input_(std::move(input)) {
    for (const Support support : supports) {
      support(handle_.get());
    }
    check(archive_read_open(handle_.get(), this, nullptr, supply, nullptr));
  }

  const std::string& name() const { return input_->name(); }

  // Null at the end.
  archive_entry* next_entry() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle_.get(), &entry);
    // The warning is about a name that the locale cannot represent.
    check(status == ARCHIVE_WARN ? ARCHIVE_OK : status);
    return status == ARCHIVE_EOF ? nullptr : entry;
  }

  std::size_t read(std::span<char> buffer) {
    return check(archive_read_data(handle_.get(), buffer.data(), buffer.size()));
  }

  // Makes two checks that libarchive omits: that the tar has its end marker, and that the checksum
  // of the compression around it is right.
  void check_end_of_tar() {
    if (archive_filter_bytes(handle_.get(), 0) == archive_read_header_position(handle_.get())) {
      refuse_damaged(name(), "it has no end mark");
    }
    input_->skip(std::numeric_limits<std::size_t>::max());
  }

 private:
  // No exception may cross libarchive's frames.
  static la_ssize_t supply(archive* /*handle*/, void* context, const void** bytes) {
    auto& self = *static_cast<Libarchive*>(context);
    try {
      *bytes = self.buffer_.data();
      return static_cast<la_ssize_t>(self.input_->read(self.buffer_));
    } catch (...) {
      self.input_error_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  la_ssize_t check(la_ssize_t result) {
    if (input_error_) {
      std::rethrow_exception(input_error_);
    }
    if (result < 0) {
      refuse_damaged(name(), archive_error_string(handle_.get()));
    }
    return result;
  }

  OwnedStream input_;
  std::array<char, 2 * ByteStream::kLongestPeek> buffer_{};
  std::exception_ptr input_error_;
  std::unique_ptr<archive, Support> handle_{archive_read_new(), archive_read_free};
};

namespace {

class Entry final : public ByteSource {
 public:
  explicit Entry(std::shared_ptr<Libarchive> archive) : archive_(std::move(archive)) {}
  std::size_t read(std::span<char> buffer) override { return archive_->read(buffer); }

 private:
  std::shared_ptr<Libarchive> archive_;
};

std::unique_ptr<ByteSource> undo(OwnedStream stream, Libarchive::Support filter) {
  auto archive = std::make_shared<Libarchive>(
      std::move(stream),
      std::initializer_list<Libarchive::Support>{filter, archive_read_support_format_raw,
                                                 archive_read_support_format_empty});
  if (archive->next_entry() == nullptr) {
    throw InputError(fmt::format("{}: no requests; check that this is a trace", archive->name()));
  }
  return std::make_unique<Entry>(std::move(archive));
}

}  // namespace

OwnedStream decompressed(OwnedStream stream) {
  const std::string name = stream->name();
  for (int layer = 0; layer < kMostLayers; ++layer) {
    const std::string_view magic = stream->peek(kXzMagic.size());
    std::unique_ptr<ByteSource> inner;
    if (magic.starts_with(kGzipMagic)) {
      inner = std::make_unique<Gunzip>(std::move(stream));
    } else if (magic == kXzMagic) {
      inner = undo(std::move(stream), archive_read_support_filter_xz);
    } else if (magic == kZstdMagic || magic == kZstdSkippable) {
      inner = undo(std::move(stream), archive_read_support_filter_zstd);
    } else if (is_bzip2(*stream)) {
      inner = undo(std::move(stream), archive_read_support_filter_bzip2);
    } else {
      refuse_unread_packing(*stream);
      break;
    }
    stream = std::make_unique<ByteStream>(std::move(inner), name);
  }
  return stream;
}

bool is_archive(ByteStream& stream) {
  if (is_zip(stream)) {
    return true;
  }
  const std::string_view header = stream.peek(kTarMagicOffset + kTarMagic.size());
  // A header has zeros after its name, and a text that happens to say "ustar" has none.
  return header.size() > kTarMagicOffset && header.substr(kTarMagicOffset) == kTarMagic &&
         header.find('\0') != std::string_view::npos;
}

Archive::Archive(OwnedStream stream)
    : is_zip_(is_zip(*stream)),
      archive_(std::make_shared<Libarchive>(std::move(stream),
                                            std::initializer_list<Libarchive::Support>{
                                                is_zip_ ? archive_read_support_format_zip_streamable
                                                        : archive_read_support_format_tar})) {}

std::optional<Archive::Member> Archive::next() {
  while (archive_entry* entry = archive_->next_entry()) {
    if (archive_entry_filetype(entry) != AE_IFREG) {
      continue;
    }
    const char* path = archive_entry_pathname(entry);
    Member member{.path = path == nullptr ? "?" : path};
    const std::string name = fmt::format("{}({})", archive_->name(), member.path);
    if (archive_entry_is_encrypted(entry) != 0) {
      throw InputError(fmt::format("{}: it is encrypted; unpack it first", name));
    }
    // Peek to see whether the member is empty: a zip that was written to a pipe stores each size
    // only after the content.
    auto content = std::make_unique<ByteStream>(std::make_unique<Entry>(archive_), name);
    if (!content->peek(1).empty()) {
      member.content = decompressed(std::move(content));
      return member;
    }
  }
  if (!is_zip_) {
    archive_->check_end_of_tar();
  }
  return std::nullopt;
}

}  // namespace prostore
