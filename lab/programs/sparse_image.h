#pragma once

#include <string>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

// A raw disk image in RAM. It is a memfd, so it cannot outlive the processes that use it. Every
// method may throw Failure.
class SparseImage {
 public:
  explicit SparseImage(Bytes size);

  // Returns a path under /proc by which another process of this user can open the image.
  std::string path() const;
  // Copies the image `part` into this one at `offset`, skipping its holes.
  void paste(const SparseImage& part, Bytes offset);

 private:
  FileDescriptor file_;
};

}  // namespace prostore
