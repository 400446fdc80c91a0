#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

#include "core/units.h"

namespace prostore {

// Where this process may make a cgroup that has the memory controller.
struct CgroupHome {
  // `membership` is the text of /proc/self/cgroup. Under version 2 it is the nearest ancestor that
  // hands the controller down, since a group with processes cannot. Throws Failure.
  static CgroupHome find(const std::string& membership, const std::filesystem::path& root);
  static CgroupHome of_this_process();

  std::filesystem::path folder;
  int version;
};

// A new cgroup, which bounds its processes' memory with their page cache. When it is destroyed
// they are killed and it is removed.
class MemoryGroup {
 public:
  // Zero is no limit. Throws Failure.
  explicit MemoryGroup(Bytes limit);
  MemoryGroup(const MemoryGroup&) = delete;
  MemoryGroup& operator=(const MemoryGroup&) = delete;
  ~MemoryGroup();

  const std::filesystem::path& path() const { return path_; }
  // Returns when they have gone, or after `kLongestKill` if one is stuck in the kernel.
  void kill_all() const;

 private:
  static constexpr Duration kLongestKill = 30s;

  std::filesystem::path path_;
};

// Throws Failure.
void move_to_cgroup(pid_t process, const std::filesystem::path& group);

}  // namespace prostore
