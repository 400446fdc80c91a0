#include "target/spooled_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>

#include "core/error.h"

namespace prostore {
namespace {

constexpr Duration kGatheringTime = 100ms;
constexpr Bytes kMostGathered = 48_MiB;

// Gives errno, or zero.
int write_all(int fd, std::span<const std::byte> rest) {
  while (!rest.empty()) {
    const ssize_t written = TEMP_FAILURE_RETRY(write(fd, rest.data(), rest.size()));
    if (written < 0) {
      return errno;
    }
    rest = rest.subspan(written);
  }
  return 0;
}

}  // namespace

SpooledFile::SpooledFile(EventLoop& loop, std::string method)
    : loop_(loop), method_(std::move(method)), timer_(loop.clock(), [this] { write_soon(); }) {}

void SpooledFile::start(const std::filesystem::path& file) {
  if (status_.recording) {
    throw InputError(fmt::format("it is recording to {} already; stop that with `ctl {}`",
                                 status_.file, method_));
  }
  if (!file.is_absolute()) {
    throw InputError("give the file's whole path, since the server has another working folder");
  }
  FileDescriptor opened(open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (!opened) {
    throw InputError(fmt::format("cannot record to {}: {}; name a new file", file.string(),
                                 std::strerror(errno)));
  }
  stop();
  file_ = std::move(opened);
  status_ = {.recording = true, .file = file};
  thread_.emplace(loop_);
}

void SpooledFile::stop() {
  timer_.cancel();
  thread_.reset();
  if (write_error_ == 0) {
    write_error_ = write_all(file_.get(), gathered_);
  }
  if (write_error_ != 0) {
    note_failure(std::strerror(write_error_));
  }
  status_.recording = writing_ = false;
  write_error_ = 0;
  gathered_ = {};
  outgoing_ = {};
  file_.close();
}

void SpooledFile::append(std::span<const std::byte> bytes) {
  if (size_of(gathered_) >= kMostGathered) {
    note_failure("the file took it too slowly");
  }
  if (!status_.recording) {
    return;
  }
  gathered_.insert(gathered_.end(), bytes.begin(), bytes.end());
  if (!timer_.running() && !writing_) {
    timer_.start_after(kGatheringTime);
  }
}

void SpooledFile::write_soon() {
  writing_ = true;
  outgoing_.clear();
  std::swap(outgoing_, gathered_);
  thread_->run([this] { write_error_ = write_all(file_.get(), outgoing_); },
               [this] {
                 writing_ = false;
                 if (write_error_ != 0) {
                   note_failure(std::strerror(write_error_));
                 } else if (!gathered_.empty()) {
                   timer_.start_after(kGatheringTime);
                 }
               });
}

void SpooledFile::note_failure(const std::string& cause) {
  status_.recording = false;
  if (status_.error.empty()) {
    status_.error = fmt::format("the recording in {} is cut short: {}", status_.file, cause);
  }
}

}  // namespace prostore
