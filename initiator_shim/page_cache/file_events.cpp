#include "initiator_shim/page_cache/file_events.h"

#include <fcntl.h>
#include <sys/epoll.h>
#include <sys/fanotify.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <fstream>

namespace prostore {
namespace {

constexpr std::uint64_t kUses = FAN_OPEN | FAN_ACCESS | FAN_MODIFY | FAN_CLOSE;
constexpr std::uint64_t kRescanEvents = FAN_Q_OVERFLOW | FAN_CREATE | FAN_DELETE;
constexpr Duration kBatchInterval = 20ms;
// Enough for a full queue, and a bound if programs fill it as fast as it is read.
constexpr int kReadsInABatch = 64;
constexpr std::size_t kBufferSize = 16 << 10;

template <class Record>
Record record_at(std::span<const char> bytes) {
  Record record{};
  std::memcpy(&record, bytes.data(), std::min(sizeof record, bytes.size()));
  return record;
}

FileHandle handle_at(std::span<const char> bytes) {
  return {bytes.data(), sizeof(file_handle) + record_at<file_handle>(bytes).handle_bytes};
}

}  // namespace

FileHandle handle_of(int fd) {
  alignas(file_handle) std::array<char, sizeof(file_handle) + MAX_HANDLE_SZ> bytes{};
  auto* handle = reinterpret_cast<file_handle*>(bytes.data());
  handle->handle_bytes = MAX_HANDLE_SZ;
  int mount = 0;
  return name_to_handle_at(fd, "", handle, &mount, AT_EMPTY_PATH) == 0 ? handle_at(bytes) : "";
}

FileEvents::FileEvents(EventLoop& loop, Listener listener)
    : listener_(std::move(listener)),
      group_(checked(fanotify_init(FAN_REPORT_FID | FAN_NONBLOCK | FAN_CLOEXEC, O_RDONLY),
                     "cannot watch files with fanotify")),
      watch_(loop, group_.get(), EPOLLIN,
             [this](std::uint32_t /*events*/) {
               watch_.set_events(0);
               pause_.start_after(kBatchInterval);
               catch_up();
             }),
      pause_(loop.clock(), [this] { watch_.set_events(EPOLLIN); }) {}

bool FileEvents::watch_file_system(const FileDescriptor& member) {
  return fanotify_mark(group_.get(), FAN_MARK_ADD | FAN_MARK_FILESYSTEM, kUses, member.get(),
                       nullptr) == 0;
}

bool FileEvents::watch_file(const std::filesystem::path& path) {
  return fanotify_mark(group_.get(), FAN_MARK_ADD, kUses, AT_FDCWD, path.c_str()) == 0;
}

bool FileEvents::watch_entries(const std::filesystem::path& folder) {
  return fanotify_mark(group_.get(), FAN_MARK_ADD, FAN_CREATE | FAN_DELETE, AT_FDCWD,
                       folder.c_str()) == 0;
}

bool FileEvents::watches_a_file_system() const {
  std::ifstream marks("/proc/self/fdinfo/" + std::to_string(group_.get()));
  for (std::string line; std::getline(marks, line);) {
    if (line.starts_with("fanotify sdev:")) {
      return true;
    }
  }
  return false;
}

void FileEvents::catch_up() {
  std::array<char, kBufferSize> buffer{};
  for (int turn = 0; turn < kReadsInABatch; ++turn) {
    const ssize_t size = read(group_.get(), buffer.data(), buffer.size());
    if (size <= 0) {
      return;
    }
    deliver(std::span(buffer).first(size));
  }
}

void FileEvents::deliver(std::span<const char> events) const {
  const pid_t self = getpid();
  while (!events.empty()) {
    const auto event = record_at<fanotify_event_metadata>(events);
    if ((event.mask & kRescanEvents) != 0) {
      listener_.on_rescan_needed();
    } else if (event.pid != self && event.event_len > event.metadata_len) {
      // A write through a mapping raises no event, so closing a writable file counts as a write.
      listener_.on_use(
          handle_at(events.subspan(event.metadata_len + sizeof(fanotify_event_info_fid))),
          {.opened = (event.mask & FAN_OPEN) != 0,
           .closed = (event.mask & FAN_CLOSE) != 0,
           .written = (event.mask & (FAN_MODIFY | FAN_CLOSE_WRITE)) != 0});
    }
    events = events.subspan(event.event_len);
  }
}

}  // namespace prostore
