#include "initiator_shim/page_cache/survey.h"

#include <dirent.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

#include "initiator_shim/page_cache/file_events.h"

namespace prostore {
namespace {

constexpr int kMostNames = 1 << 18;
constexpr std::size_t kMostFoldersWaiting = 1 << 14;
constexpr std::size_t kEntryBytesInAStep = 4096;

FileDescriptor open_beneath(int folder, const char* path, int flags, std::uint64_t resolve) {
  const open_how how{.flags = static_cast<std::uint64_t>(flags | O_CLOEXEC),
                     .resolve = resolve | RESOLVE_NO_XDEV | RESOLVE_NO_SYMLINKS};
  return FileDescriptor(static_cast<int>(syscall(SYS_openat2, folder, path, &how, sizeof how)));
}

}  // namespace

void Survey::step(const FileDescriptor& root) {
  Folder folder = std::move(folders_.front());
  folders_.pop_front();
  const FileDescriptor listing =
      open_beneath(root.get(), folder.path.c_str(), O_RDONLY | O_DIRECTORY | O_NOATIME, 0);
  if (!listing || lseek(listing.get(), folder.position, SEEK_SET) < 0) {
    return;
  }
  alignas(dirent64) std::array<char, kEntryBytesInAStep + sizeof(dirent64)> entries{};
  const ssize_t size = getdents64(listing.get(), entries.data(), kEntryBytesInAStep);
  for (ssize_t at = 0; at < size;) {
    const auto* entry = reinterpret_cast<const dirent64*>(&entries[at]);
    visit(listing.get(), folder.path, entry->d_name);
    folder.position = entry->d_off;
    at += entry->d_reclen;
  }
  if (size > 0) {
    folders_.push_front(std::move(folder));
  }
}

void Survey::visit(int folder, const std::string& path, const char* name) {
  ++names_seen_;
  if (name == std::string_view(".") || name == std::string_view("..")) {
    return;
  }
  const FileDescriptor file = open_beneath(folder, name, O_PATH, RESOLVE_CACHED);
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) {
    return;
  }
  if (S_ISREG(status.st_mode)) {
    files_.emplace_back(status.st_ctim.tv_sec * 1s + status.st_ctim.tv_nsec * 1ns,
                        handle_of(file.get()));
  } else if (S_ISDIR(status.st_mode) && folders_.size() < kMostFoldersWaiting) {
    folders_.push_back({path + "/" + name});
  }
}

bool Survey::done() const {
  return folders_.empty() || files_.size() >= most_files_ || names_seen_ >= kMostNames;
}

std::vector<FileHandle> Survey::files() {
  std::ranges::sort(files_);
  std::vector<FileHandle> handles;
  handles.reserve(files_.size());
  for (const auto& [changed, handle] : files_) {
    handles.push_back(handle);
  }
  return handles;
}

}  // namespace prostore
