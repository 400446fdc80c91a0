#include "initiator_shim/page_cache/mapped_range.h"

#include <sys/mman.h>
#include <unistd.h>

namespace prostore {

Bytes system_page_size() { return Bytes{sysconf(_SC_PAGESIZE)}; }

MappedRange::MappedRange(int fd, Bytes offset, Bytes size) {
  const Bytes start = offset.round_down(system_page_size());
  const std::size_t length = ((offset + size).round_up(system_page_size()) - start).count();
  void* address = mmap(nullptr, length, PROT_READ, MAP_SHARED, fd, start.count());
  if (address != MAP_FAILED) {
    memory_ = {static_cast<std::byte*>(address), length};
  }
}

MappedRange::~MappedRange() {
  if (!memory_.empty()) {
    munmap(memory_.data(), memory_.size());
  }
}

std::vector<bool> MappedRange::resident() const {
  std::vector<unsigned char> states(size_of(memory_) / system_page_size());
  std::vector<bool> pages(states.size());
  if (!memory_.empty() && mincore(memory_.data(), memory_.size(), states.data()) == 0) {
    std::transform(states.begin(), states.end(), pages.begin(),
                   [](unsigned char state) { return state % 2 != 0; });
  }
  return pages;
}

void MappedRange::populate(const std::vector<bool>& pages) const {
  const std::int64_t page_size = system_page_size().count();
  madvise(memory_.data(), memory_.size(), MADV_RANDOM);
  for (auto run = std::find(pages.begin(), pages.end(), true); run != pages.end();) {
    const auto end = std::find(run, pages.end(), false);
    madvise(&memory_[(run - pages.begin()) * page_size], (end - run) * page_size,
            MADV_POPULATE_READ);
    run = std::find(end, pages.end(), true);
  }
  // Unmapping counts as a use of each page, unless the mapping is sequential.
  madvise(memory_.data(), memory_.size(), MADV_SEQUENTIAL);
}

Bytes cached_bytes(int fd, Bytes offset, Bytes size) {
  Bytes cached;
  Bytes page = offset.round_down(system_page_size());
  for (const bool resident : MappedRange(fd, offset, size).resident()) {
    const Bytes next = page + system_page_size();
    if (resident) {
      cached += std::min(next, offset + size) - std::max(page, offset);
    }
    page = next;
  }
  return cached;
}

}  // namespace prostore
