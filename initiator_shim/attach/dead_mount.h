// The FUSE mount of an `attach` that was killed stays, and refuses everything, until somebody
// unmounts it.
#pragma once

#include <filesystem>

#include "os/process.h"

namespace prostore {

// Whether `folder` is a FUSE mount whose server has gone.
bool is_dead_mount(const std::filesystem::path& folder);

// Unmounts `folder` if it is a dead mount of ours, and this user may.
void clear_dead_mount(const std::filesystem::path& folder);

// A child process that clears the mount on a folder if this process dies. libfuse's `auto_unmount`
// is meant for that, but it leaves the mount if it looks while the kernel is still ending the
// connection, as often happens on a busy machine.
class MountJanitor {
 public:
  explicit MountJanitor(const std::filesystem::path& folder);

 private:
  Pipe lifeline_ = make_pipe();
  Process child_;
};

}  // namespace prostore
