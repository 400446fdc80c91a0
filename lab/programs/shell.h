#pragma once

#include <filesystem>
#include <string>

#include "lab/programs/live_testbed.h"
#include "os/memory_group.h"

namespace prostore {

struct ShellOutcome {
  int status = 0;
  // Standard output and error together; of very much, the end.
  std::string output;
  Duration elapsed{};
  // Of the shell and of every process that was waited for, as time(1) counts.
  Duration user{};
  Duration system{};

  // A message that ends with the last lines of the output.
  std::string explain(const std::string& complaint) const;
};

// Runs a line of `sh` in `folder` and in `group`, and runs the testbed meanwhile. What the line
// leaves running stays in the group. Throws Failure, also when the testbed is interrupted.
ShellOutcome run_shell(const std::string& line, const std::filesystem::path& folder,
                       const MemoryGroup& group, LiveTestbed& testbed);

}  // namespace prostore
