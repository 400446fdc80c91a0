#pragma once

#include <string_view>
#include <utility>

namespace prostore {

// Owns a descriptor, or nothing.
class FileDescriptor {
 public:
  FileDescriptor() = default;
  explicit FileDescriptor(int fd) : fd_(fd) {}
  FileDescriptor(FileDescriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  FileDescriptor& operator=(FileDescriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~FileDescriptor();

  int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }
  void close() { *this = {}; }

 private:
  int fd_ = -1;
};

struct Pipe {
  FileDescriptor read_end;
  FileDescriptor write_end;
};
Pipe make_pipe();

// Throws Failure with `action` and the text of errno.
[[noreturn]] void throw_system_failure(std::string_view action);

// Passes a system call's result through, unless it is negative.
template <class Result>
Result checked(Result result, std::string_view action) {
  if (result < 0) {
    throw_system_failure(action);
  }
  return result;
}

}  // namespace prostore
