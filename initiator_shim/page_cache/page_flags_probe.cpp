// Finds dirty pages without cachestat, in two steps.
//
// A direct read with RWF_NOWAIT fails with EAGAIN if its range has a page that is dirty or busy.
// The kernel checks that before it checks the buffer and the alignment, so a read that is wrong in
// both asks about a gigabyte at once and never reaches the disk.
//
// A range that may be dirty is then mapped. /proc/self/pagemap gives the frame of each cached page,
// and /proc/kpageflags says whether the frame is dirty.

#include <fcntl.h>
#include <linux/kernel-page-flags.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>

#include "initiator_shim/page_cache/dirty_probe.h"
#include "initiator_shim/page_cache/mapped_range.h"
#include "os/file_descriptor.h"

namespace prostore {
namespace {

// Documentation/admin-guide/mm/pagemap.rst
constexpr int kPresentBit = 63;
constexpr std::uint64_t kFrameMask = (std::uint64_t{1} << 55) - 1;
constexpr int kLargestFolioOrder = 13;

bool has_bit(std::uint64_t word, int bit) { return (word >> bit & 1) != 0; }

FileDescriptor open_table(const std::string& path) {
  return FileDescriptor(checked(open(path.c_str(), O_RDONLY | O_CLOEXEC),
                                "cannot see dirty pages without cachestat or " + path));
}

// Words that cannot be read are zero.
std::vector<std::uint64_t> read_words(const FileDescriptor& table, std::uint64_t first,
                                      std::size_t count) {
  constexpr std::size_t kWord = sizeof(std::uint64_t);
  std::vector<std::uint64_t> words(count);
  [[maybe_unused]] const ssize_t got =
      pread(table.get(), words.data(), count * kWord, static_cast<off_t>(first * kWord));
  return words;
}

class PageFlagsProbe final : public DirtyProbe {
 public:
  // Where ext4 cannot do direct I/O it reads through the cache instead, which would reach the disk.
  void prepare(int fd) const override {
    struct statx status {};
    if (statx(fd, "", AT_EMPTY_PATH, STATX_TYPE | STATX_DIOALIGN, &status) == 0 &&
        (S_ISBLK(status.stx_mode) || status.stx_dio_offset_align != 0)) {
      fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_DIRECT);
    }
  }

  bool may_be_dirty(int fd, Bytes offset, Bytes size) const override {
    if ((fcntl(fd, F_GETFL) & O_DIRECT) == 0) {
      return true;
    }
    const iovec nowhere{.iov_base = nullptr, .iov_len = static_cast<std::size_t>(size.count() - 1)};
    return preadv2(fd, &nowhere, 1, offset.count(), RWF_NOWAIT) < 0 && errno != EINVAL &&
           errno != EFAULT;
  }

  ChunkMask dirty_pages(int fd, Bytes chunk) const override {
    const MappedRange mapping(fd, chunk, kChunkSize);
    const std::vector<bool> resident = mapping.resident();
    if (std::find(resident.begin(), resident.end(), true) == resident.end()) {
      return 0;
    }
    mapping.populate(resident);
    const Bytes page_size = system_page_size();
    const auto address = reinterpret_cast<std::uintptr_t>(mapping.memory().data());
    ChunkMask dirty = 0;
    Bytes page;
    for (const std::uint64_t entry :
         read_words(frames_, address / page_size.count(), resident.size())) {
      if (has_bit(entry, kPresentBit) && is_dirty(entry & kFrameMask)) {
        dirty |= chunk_mask(page, page + page_size);
      }
      page += page_size;
    }
    return dirty;
  }

 private:
  // Linux 6.1 marks only the first frame of a folio, which is aligned to the folio's size.
  bool is_dirty(std::uint64_t frame) const {
    std::uint64_t flags = read_words(flags_, frame, 1)[0];
    for (int step = 0; step < kLargestFolioOrder && has_bit(flags, KPF_COMPOUND_TAIL) &&
                       !has_bit(flags, KPF_DIRTY);
         ++step) {
      frame &= frame - 1;
      flags = read_words(flags_, frame, 1)[0];
    }
    return has_bit(flags, KPF_DIRTY);
  }

  FileDescriptor frames_ = open_table("/proc/self/pagemap");
  FileDescriptor flags_ = open_table("/proc/kpageflags");
};

}  // namespace

std::unique_ptr<DirtyProbe> make_page_flags_probe() { return std::make_unique<PageFlagsProbe>(); }

}  // namespace prostore
