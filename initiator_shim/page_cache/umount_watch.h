#pragma once

#include "os/file_descriptor.h"

namespace prostore {

// Keeps this process from making an unmount fail. An unmount fails if any file is open at that
// instant, and the kernel gives no advance notice. So this class watches for the start of the
// `umount` program, which systemd runs too.
class UmountWatch {
 public:
  UmountWatch();

  // If `umount` is running, blocks until it ends or a short time limit passes. Call this with no
  // file open.
  void wait_for_umount();

 private:
  FileDescriptor events_;
};

}  // namespace prostore
