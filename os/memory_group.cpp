#include "os/memory_group.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <thread>

#include "core/error.h"
#include "core/strings.h"
#include "os/file_descriptor.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

// The kernel's files have no size, and a missing one is empty here.
std::string contents(const fs::path& file) {
  std::string text;
  std::getline(std::ifstream(file), text, '\0');
  return text;
}

bool lists_memory(const std::string& controllers) {
  const std::vector<std::string> names = split_list(controllers);
  return std::ranges::count(names, "memory") > 0;
}

bool put(const fs::path& file, std::int64_t number) {
  const std::string text = std::to_string(number);
  const FileDescriptor setting(open(file.c_str(), O_WRONLY | O_CLOEXEC));
  return setting && write(setting.get(), text.data(), text.size()) == std::ssize(text);
}

}  // namespace

CgroupHome CgroupHome::find(const std::string& membership, const fs::path& root) {
  fs::path unified;
  for (const auto& line : split_list(membership, "\n")) {
    // "4:memory:/user.slice", or "0::/user.slice" under version 2.
    const std::vector<std::string> fields = split_at(line, ":");
    if (fields.size() < 3) {
      continue;
    }
    // The path may have colons of its own.
    const fs::path own =
        fs::path(line.substr(fields[0].size() + fields[1].size() + 2)).relative_path();
    if (lists_memory(fields[1]) && is_directory(root / "memory")) {
      // A container may have its own group mounted as the root.
      return {is_directory(root / "memory" / own) ? root / "memory" / own : root / "memory", 1};
    }
    unified = fields.front() == "0" ? own : unified;
  }
  for (;; unified = unified.parent_path()) {
    if (lists_memory(contents(root / unified / "cgroup.subtree_control"))) {
      return {root / unified, 2};
    }
    if (unified.empty()) {
      throw Failure(fmt::format(
          "no cgroup offers the memory controller; mount cgroup2 on {0}, and write +memory to "
          "{0}/cgroup.subtree_control",
          root.string()));
    }
  }
}

CgroupHome CgroupHome::of_this_process() {
  return find(contents("/proc/self/cgroup"), "/sys/fs/cgroup");
}

MemoryGroup::MemoryGroup(Bytes limit) {
  const CgroupHome home = CgroupHome::of_this_process();
  std::string name = home.folder / fmt::format("prostore.{}.XXXXXX", getpid());
  if (mkdtemp(name.data()) == nullptr) {
    throw_system_failure("cannot make a cgroup in " + home.folder.string());
  }
  path_ = name;
  // Swapping would let the page cache have all of the limit. Without swap the file may be absent.
  put(path_ / (home.version == 1 ? "memory.swappiness" : "memory.swap.max"), 0);
  if (limit > Bytes{} &&
      !put(path_ / (home.version == 1 ? "memory.limit_in_bytes" : "memory.max"), limit.count())) {
    const int cause = errno;
    rmdir(path_.c_str());
    errno = cause;
    throw_system_failure("cannot limit the memory of a cgroup in " + home.folder.string());
  }
}

MemoryGroup::~MemoryGroup() {
  kill_all();
  // The group stays busy for a moment after its last process has left the list, so rmdir is
  // retried.
  const auto deadline = std::chrono::steady_clock::now() + kLongestKill;
  while (rmdir(path_.c_str()) != 0 && errno == EBUSY &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(10ms);
  }
}

void MemoryGroup::kill_all() const {
  const auto deadline = std::chrono::steady_clock::now() + kLongestKill;
  for (bool any = true; any && std::chrono::steady_clock::now() < deadline;) {
    any = false;
    std::ifstream members(path_ / "cgroup.procs");
    // A process of another namespace is listed as 0, which to kill(2) means this one's group.
    for (pid_t member = 0; members >> member;) {
      any |= member > 0 && kill(member, SIGKILL) == 0;
    }
    std::this_thread::sleep_for(any ? 10ms : 0ms);
  }
}

void move_to_cgroup(pid_t process, const fs::path& group) {
  if (!put(group / "cgroup.procs", process)) {
    throw_system_failure(fmt::format("cannot join the cgroup {}", group.string()));
  }
}

}  // namespace prostore
