#pragma once

#include <string_view>
#include <utility>

namespace prostore {

// Owns a descriptor, and closes it when destroyed. It is empty if the descriptor is negative.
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
// Both ends are close-on-exec. Throws Failure.
Pipe make_pipe();

// Throws Failure with `action` and the text of errno.
[[noreturn]] void throw_system_failure(std::string_view action);

// Returns a system call's result. If that is negative, throws Failure with `action` and the text of
// errno.
template <class Result>
Result checked(Result result, std::string_view action) {
  if (result < 0) {
    throw_system_failure(action);
  }
  return result;
}

}  // namespace prostore
