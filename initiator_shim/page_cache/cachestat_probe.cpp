#include <unistd.h>

#include <cerrno>

#include "initiator_shim/page_cache/dirty_probe.h"
#include "initiator_shim/page_cache/mapped_range.h"

namespace prostore {
namespace {

// From Linux 6.5's <linux/mman.h>, which is newer than Debian 12's headers.
constexpr long kCachestat = 451;
struct CachestatRange {
  std::int64_t offset;
  std::int64_t size;
};
struct Cachestat {
  std::int64_t cached;
  std::int64_t dirty;
  std::int64_t writeback;
  std::int64_t evicted;
  std::int64_t recently_evicted;
};

Bytes dirty_in(int fd, Bytes offset, Bytes size) {
  const CachestatRange range{offset.count(), size.count()};
  Cachestat pages{};
  return syscall(kCachestat, fd, &range, &pages, 0) == 0 ? system_page_size() * pages.dirty
                                                         : Bytes{};
}

// cachestat returns only counts, so a partly dirty range is bisected to find its dirty pages.
ChunkMask locate(int fd, Bytes chunk, Bytes start, Bytes size) {
  const Bytes dirty = dirty_in(fd, chunk + start, size);
  if (dirty == Bytes{}) {
    return 0;
  }
  if (dirty >= size) {
    return chunk_mask(start, start + size);
  }
  return locate(fd, chunk, start, size / 2) | locate(fd, chunk, start + size / 2, size / 2);
}

class CachestatProbe final : public DirtyProbe {
 public:
  bool may_be_dirty(int fd, Bytes offset, Bytes size) const override {
    return dirty_in(fd, offset, size) > Bytes{};
  }
  ChunkMask dirty_pages(int fd, Bytes chunk) const override {
    return locate(fd, chunk, Bytes{}, kChunkSize);
  }
};

}  // namespace

std::unique_ptr<DirtyProbe> make_cachestat_probe() {
  const bool present = syscall(kCachestat, -1, nullptr, nullptr, 0) != 0 && errno == EBADF;
  return present ? std::make_unique<CachestatProbe>() : nullptr;
}

}  // namespace prostore
