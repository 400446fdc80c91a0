#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "initiator_shim/attach/dead_mount.h"
#include "initiator_shim/attach/disk_file.h"
#include "os/event_loop.h"

struct fuse_session;

namespace prostore {

// Mounts a DiskFile's folder, and serves it from an event loop. The folder is unmounted when this
// object is destroyed or this process dies.
class FuseMount {
 public:
  // Makes `folder` if need be, and clears a mount that a killed `attach` left there. Throws
  // InputError or Failure.
  FuseMount(EventLoop& loop, const std::filesystem::path& folder, DiskFile& file);
  FuseMount(const FuseMount&) = delete;
  FuseMount& operator=(const FuseMount&) = delete;
  ~FuseMount();

  // False once someone else has unmounted it.
  bool mounted() const { return watch_.has_value(); }

 private:
  void on_readable();

  std::optional<MountJanitor> janitor_;
  std::unique_ptr<fuse_session, void (*)(fuse_session*)> session_;
  std::unique_ptr<void, void (*)(void*)> buffer_;  // libfuse allocates it.
  std::optional<Watch> watch_;
};

}  // namespace prostore
