#pragma once

#include <filesystem>
#include <string>

#include "lab/programs/live_testbed.h"
#include "os/memory_group.h"

namespace prostore {

// The exit status, output and times of a shell line.
struct ShellOutcome {
  int status = 0;
  // Standard output and standard error, interleaved. Of a very long output only the end is kept.
  std::string output;
  Duration elapsed{};
  // The CPU time of the shell and of every process that it waited for, as time(1) counts it.
  Duration user{};
  Duration system{};

  // Returns `complaint`, followed by the last lines of the output.
  std::string explain(const std::string& complaint) const;
};

// Runs a line of `sh` in `folder` and in the cgroup `group`, and drives the testbed until the shell
// exits. Processes that the line leaves running stay in the group. A status other than zero is
// returned, not thrown. Throws Failure if the shell cannot start or the testbed is interrupted.
ShellOutcome run_shell(const std::string& line, const std::filesystem::path& folder,
                       const MemoryGroup& group, LiveTestbed& testbed);

}  // namespace prostore
