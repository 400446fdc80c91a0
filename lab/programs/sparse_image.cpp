#include "lab/programs/sparse_image.h"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

namespace prostore {

SparseImage::SparseImage(Bytes size)
    : file_(checked(memfd_create("prostore-image", MFD_CLOEXEC), "cannot make an image")) {
  checked(ftruncate(file_.get(), size.count()), "cannot give an image its size");
}

std::string SparseImage::path() const {
  return fmt::format("/proc/{}/fd/{}", getpid(), file_.get());
}

void SparseImage::paste(const SparseImage& part, Bytes offset) {
  const int from = part.file_.get();
  for (off_t next = 0; (next = lseek(from, next, SEEK_DATA)) >= 0;) {
    const off_t end = lseek(from, next, SEEK_HOLE);
    checked(lseek(file_.get(), offset.count() + next, SEEK_SET), "cannot copy an image");
    while (next < end) {
      checked(sendfile(file_.get(), from, &next, end - next), "cannot copy an image");
    }
  }
}

}  // namespace prostore
