#pragma once

#include <fcntl.h>

#include "os/file_descriptor.h"
#include "tests/support/helpers.h"

namespace prostore {

inline constexpr const char* kNeedsDirectIo = "needs TMPDIR on a file system with O_DIRECT";

inline FileDescriptor open_direct(const std::filesystem::path& path, int access = O_RDWR) {
  return FileDescriptor(open(path.c_str(), access | O_DIRECT | O_CLOEXEC));
}

inline std::filesystem::path filled_file(const std::filesystem::path& path, Bytes size, int value) {
  return write_file(path, std::string(size.count(), static_cast<char>(value)));
}

// Past the page cache or not, as the kernel keeps the two in step.
inline Buffer bytes_in(const std::filesystem::path& path, Bytes offset, Bytes size) {
  Buffer data(size.count());
  std::ifstream(path, std::ios::binary)
      .seekg(offset.count())
      .read(reinterpret_cast<char*>(data.data()), size.count());
  return data;
}

}  // namespace prostore
