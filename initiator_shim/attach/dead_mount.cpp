#include "initiator_shim/attach/dead_mount.h"

#include <fcntl.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

#include "initiator_shim/page_cache/mount_table.h"

namespace prostore {
namespace {

constexpr Duration kLongestFusermountRun = 30s;

// The child closes the parent's streams, because their readers would otherwise wait for it to exit.
int clear_when_orphaned(int lifeline, const std::filesystem::path& folder) {
  dup2(lifeline, STDIN_FILENO);
  dup2(STDIN_FILENO, STDOUT_FILENO);
  dup2(STDIN_FILENO, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  char nothing = 0;
  if (read(STDIN_FILENO, &nothing, 1) == 0) {
    clear_dead_mount(folder);
  }
  return 0;
}

}  // namespace

// A request to a FUSE server that is dying blocks, and then fails with ECONNABORTED.
bool is_dead_mount(const std::filesystem::path& folder) {
  struct statfs system {};
  return statfs(folder.c_str(), &system) != 0 && (errno == ENOTCONN || errno == ECONNABORTED);
}

// The unmount is lazy, since a loop device or a program may still hold the file.
void clear_dead_mount(const std::filesystem::path& folder) {
  if (!is_dead_mount(folder)) {
    return;
  }
  // Resolve the path through /proc, because `canonical` would ask the dead server about its last
  // component.
  const FileDescriptor root(open(folder.c_str(), O_PATH | O_CLOEXEC));
  std::error_code error;
  const std::string point =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(root.get()), error);
  std::ifstream table("/proc/self/mountinfo");
  std::string topmost_type;
  for (const Mount& mount : parse_mounts(table)) {
    topmost_type = mount.point == point ? mount.type : topmost_type;
  }
  const auto fusermount = find_program("fusermount3");
  if (topmost_type == "fuse.prostore" && fusermount) {
    run({.arguments = {*fusermount, "-u", "-z", point}}, kLongestFusermountRun);
  }
}

MountJanitor::MountJanitor(const std::filesystem::path& folder)
    : child_([&] { return clear_when_orphaned(lifeline_.read_end.get(), folder); }) {}

}  // namespace prostore
