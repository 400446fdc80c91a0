#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <set>

#include "core/error.h"
#include "lab/programs/job.h"
#include "os/memory_group.h"
#include "os/process.h"

namespace prostore {
namespace {

// Checks the kernel features that even root can lack, as in a container.
void check_kernel(std::vector<std::string>& missing) {
  for (const auto& [device, module] :
       {std::pair{"/dev/fuse", "fuse"}, {"/dev/loop-control", "loop"}}) {
    if (access(device, R_OK | W_OK) != 0) {
      missing.push_back(fmt::format("{}: modprobe {}", device, module));
    }
  }
  try {
    const MemoryGroup trial({});
  } catch (const Failure& failure) {
    missing.push_back(fmt::format("a cgroup: {}", failure.what()));
  }
}

}  // namespace

void check_prerequisites(const Job& job) {
  std::vector<std::string> missing;
  if (geteuid() == 0) {
    check_kernel(missing);
  } else {
    missing.emplace_back("root, for a loop device, a mount and a cgroup: use sudo");
  }
  std::vector<Prerequisite> needs{
      {"tgtd", "tgt"}, {"mkfs.ext4", "e2fsprogs"}, {"fusermount3", "fuse3"}};
  needs.insert(needs.end(), job.needs.begin(), job.needs.end());
  std::set<std::string> seen;
  for (const auto& [program, package] : needs) {
    if (seen.insert(program).second && !find_program(program)) {
      missing.push_back(package.empty() ? program + ": install it, or put it on the PATH"
                                        : fmt::format("{}: apt-get install {}", program, package));
    }
  }
  missing.insert(missing.end(), job.missing.begin(), job.missing.end());
  if (!missing.empty()) {
    throw Failure(fmt::format("this experiment needs\n  {}", fmt::join(missing, "\n  ")));
  }
}

}  // namespace prostore
