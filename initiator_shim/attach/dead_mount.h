// The FUSE mount of an `attach` that was killed stays, and refuses everything, until somebody
// unmounts it.
#pragma once

#include <filesystem>

#include "os/process.h"

namespace prostore {

// Whether `folder` is a FUSE mount whose server has gone.
bool is_dead_mount(const std::filesystem::path& folder);

// Unmounts `folder` if it is a dead prostore mount and this user may unmount it. Otherwise does
// nothing.
void clear_dead_mount(const std::filesystem::path& folder);

// Owns a child process that unmounts a folder if this process dies. libfuse's `auto_unmount` is
// meant for that, but it leaves the mount in place if it checks while the kernel is still closing
// the connection, as often happens on a busy machine.
class MountJanitor {
 public:
  explicit MountJanitor(const std::filesystem::path& folder);

 private:
  Pipe lifeline_ = make_pipe();
  Process child_;
};

}  // namespace prostore
