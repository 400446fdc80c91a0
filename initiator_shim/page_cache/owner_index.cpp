#include "initiator_shim/page_cache/owner_index.h"

#include <linux/fiemap.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include <array>

namespace prostore {
namespace {

constexpr std::size_t kMostExtents = 1 << 18;
constexpr std::uint32_t kExtentsInACall = 256;
constexpr Duration kMappingTime = 100ms;  // For each signal.
constexpr Duration kCostlyMapping = 10ms;
constexpr int kRestPerMapping = 9;
constexpr std::uint32_t kNotPlainBlocks =
    FIEMAP_EXTENT_UNKNOWN | FIEMAP_EXTENT_ENCODED | FIEMAP_EXTENT_NOT_ALIGNED;

struct Layout {
  std::vector<FileExtent> extents;
  bool settled = true;  // False if delayed allocation has yet to place some of the data.
};

Layout layout_of(const FileDescriptor& file, Lba volume_start) {
  alignas(fiemap) std::array<char, sizeof(fiemap) + kExtentsInACall * sizeof(fiemap_extent)> room{};
  auto* query = reinterpret_cast<fiemap*>(room.data());
  Layout layout;
  for (std::uint64_t next = 0; layout.extents.size() < kMostExtents;) {
    query->fm_start = next;
    query->fm_length = FIEMAP_MAX_OFFSET - next;
    query->fm_extent_count = kExtentsInACall;
    if (ioctl(file.get(), FS_IOC_FIEMAP, query) != 0) {
      break;
    }
    for (const fiemap_extent& extent : std::span(&query->fm_extents[0], query->fm_mapped_extents)) {
      layout.settled = layout.settled && (extent.fe_flags & FIEMAP_EXTENT_DELALLOC) == 0;
      if ((extent.fe_flags & kNotPlainBlocks) == 0) {
        layout.extents.push_back({Bytes(extent.fe_logical),
                                  {volume_start + to_sectors(Bytes(extent.fe_physical)),
                                   to_sectors(Bytes(extent.fe_length))}});
      }
      next = extent.fe_logical + extent.fe_length;
    }
    if (query->fm_mapped_extents < kExtentsInACall) {
      break;
    }
  }
  return layout;
}

}  // namespace

OwnerIndex::OwnerIndex(const EventLoop& loop, const DiskFiles& files)
    : loop_(loop), files_(files), map_(kMostExtents) {}

void OwnerIndex::on_use(FileId file, bool written) {
  if (written || !map_.knows(file)) {
    stale_.insert(file);
  }
}

void OwnerIndex::forget(FileId file) {
  stale_.erase(file);
  resting_until_.erase(file);
  map_.forget(file);
}

// Reads the file's extents into the map. Returns true if they stay valid until its next write.
bool OwnerIndex::map(FileId file) {
  const std::optional<Lba> volume_start = files_.volume_start(file);
  const FileDescriptor opened = volume_start ? files_.open(file) : FileDescriptor();
  if (!opened) {
    map_.forget(file);
    return true;
  }
  const Instant start = loop_.wall_time();
  const Layout layout = layout_of(opened, *volume_start);
  map_.assign(file, layout.extents);
  if (const Duration cost = loop_.wall_time() - start; cost >= kCostlyMapping) {
    resting_until_[file] = loop_.wall_time() + cost * kRestPerMapping;
  }
  return layout.settled;
}

std::vector<FileRange> OwnerIndex::owners_of(Extent extent) {
  const Instant start = loop_.wall_time();
  std::erase_if(resting_until_, [start](const auto& entry) { return entry.second <= start; });
  // The newest files first.
  for (auto file = stale_.end();
       file != stale_.begin() && loop_.wall_time() < start + kMappingTime;) {
    --file;
    if (!resting_until_.contains(*file) && map(*file)) {
      file = stale_.erase(file);
    }
  }
  return map_.owners_of(extent);
}

}  // namespace prostore
