#pragma once

#include <string>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

// A raw disk image in RAM that has no name in any folder, so nothing can leave it behind. Every
// method may throw Failure.
class SparseImage {
 public:
  explicit SparseImage(Bytes size);

  // By which another process of this user opens it.
  std::string path() const;
  // Copies what has been written in `part` to `offset` of this image.
  void paste(const SparseImage& part, Bytes offset);

 private:
  FileDescriptor file_;
};

}  // namespace prostore
