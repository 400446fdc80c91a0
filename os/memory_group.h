#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

#include "core/units.h"

namespace prostore {

// Where this process may make a cgroup that has the memory controller.
struct CgroupHome {
  // `membership` is the text of /proc/self/cgroup, and `root` is where cgroups are mounted. Under
  // cgroup v2, a group with processes cannot enable controllers for its children, so the result is
  // the nearest ancestor that enables the memory controller. Throws Failure if there is none.
  static CgroupHome find(const std::string& membership, const std::filesystem::path& root);
  static CgroupHome of_this_process();

  std::filesystem::path folder;
  int version;
};

// Owns a new cgroup that limits the memory of its processes, including their page cache. The
// destructor kills those processes and removes the cgroup.
class MemoryGroup {
 public:
  // A `limit` of zero means no limit. Throws Failure if the cgroup cannot be made or limited.
  explicit MemoryGroup(Bytes limit);
  MemoryGroup(const MemoryGroup&) = delete;
  MemoryGroup& operator=(const MemoryGroup&) = delete;
  ~MemoryGroup();

  const std::filesystem::path& path() const { return path_; }
  // Kills every process in the cgroup. Returns when all have gone, or after `kLongestKill` if one
  // is stuck in the kernel.
  void kill_all() const;

 private:
  static constexpr Duration kLongestKill = 30s;

  std::filesystem::path path_;
};

// `group` is the cgroup's folder. Throws Failure if the process cannot be moved.
void move_to_cgroup(pid_t process, const std::filesystem::path& group);

}  // namespace prostore
