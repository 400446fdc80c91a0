#include "lab/traces/byte_stream.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

[[noreturn]] void refuse_file(const std::string& name) {
  throw InputError(fmt::format("{}: {}; check the path", name, std::strerror(errno)));
}

class File final : public ByteSource {
 public:
  File(FileDescriptor fd, std::string name) : fd_(std::move(fd)), name_(std::move(name)) {}

  std::size_t read(std::span<char> buffer) override {
    const ssize_t count = TEMP_FAILURE_RETRY(::read(fd_.get(), buffer.data(), buffer.size()));
    if (count < 0) {
      refuse_file(name_);
    }
    return count;
  }

 private:
  FileDescriptor fd_;
  std::string name_;
};

}  // namespace

OwnedStream stream_of(FileDescriptor fd, const std::string& name) {
  return std::make_unique<ByteStream>(std::make_unique<File>(std::move(fd), name), name);
}

std::string display_name(const std::string& path) { return path == "-" ? "standard input" : path; }

// The buffer is twice the longest peek, so that the source always has ample room.
ByteStream::ByteStream(std::unique_ptr<ByteSource> source, std::string name)
    : source_(std::move(source)), name_(std::move(name)), buffer_(2 * kLongestPeek) {}

std::string_view ByteStream::peek(std::size_t count) {
  assert(count <= kLongestPeek);
  for (bool more = true; more && unread_.size() < count;) {
    if (!unread_.empty()) {
      std::memmove(buffer_.data(), unread_.data(), unread_.size());
    }
    unread_ = {buffer_.data(), unread_.size()};
    const std::size_t added = source_->read(std::span(buffer_).subspan(unread_.size()));
    unread_ = {buffer_.data(), unread_.size() + added};
    fetched_ += added;
    more = added > 0;
  }
  return unread_.substr(0, count);
}

bool ByteStream::skip(std::size_t count) {
  while (count > 0) {
    const std::size_t step = peek(std::min(count, kLongestPeek)).size();
    if (step == 0) {
      return false;
    }
    unread_.remove_prefix(step);
    count -= step;
  }
  return true;
}

bool ByteStream::skip(std::string_view mark) {
  return peek(mark.size()) == mark && skip(mark.size());
}

std::size_t ByteStream::read(std::span<char> buffer) {
  if (unread_.empty()) {
    const std::size_t count = source_->read(buffer);
    fetched_ += count;
    return count;
  }
  const std::size_t count = unread_.copy(buffer.data(), buffer.size());
  unread_.remove_prefix(count);
  return count;
}

OwnedStream open_file(const std::string& path) {
  const std::string name = display_name(path);
  FileDescriptor fd(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!fd) {
    refuse_file(name);
  }
  return stream_of(std::move(fd), name);
}

}  // namespace prostore
