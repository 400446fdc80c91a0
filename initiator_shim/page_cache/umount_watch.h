#pragma once

#include "os/file_descriptor.h"

namespace prostore {

// An unmount fails if any file is open at that instant, and the kernel gives no notice of one. The
// start of the `umount` program, which systemd runs too, is the next best thing.
class UmountWatch {
 public:
  UmountWatch();

  // While `umount` runs, waits a moment for it to end. Call this with no file open.
  void give_way();

 private:
  FileDescriptor events_;
};

}  // namespace prostore
