#include "initiator_shim/page_cache/disk_files.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/epoll.h>

#include <fstream>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kMostFiles = 1 << 15;
constexpr const char* kMountTable = "/proc/self/mountinfo";

}  // namespace

DiskFiles::DiskFiles(EventLoop& loop, BlockDevice disk, Listener listener)
    : loop_(loop),
      disk_(std::move(disk)),
      listener_(std::move(listener)),
      table_(kMostFiles, listener_.on_forget),
      nodes_(loop,
             {.on_use = [this](const FileHandle& node, FileUse use) { on_node_use(node, use); },
              .on_rescan_needed = [this] { review_timer_.start_after(0s); }}),
      mount_table_(checked(::open(kMountTable, O_RDONLY | O_CLOEXEC), "cannot watch mounts")),
      mount_watch_(loop, mount_table_.get(), EPOLLPRI,
                   [this](std::uint32_t /*events*/) { review(); }),
      review_timer_(loop.clock(), [this] { review(); }) {
  if (!nodes_.watch_file(disk_.node()) || !nodes_.watch_entries(disk_.node().parent_path())) {
    throw_system_failure("cannot watch " + disk_.node().string() + " with fanotify");
  }
  review_timer_.start_after(0s);
}

void DiskFiles::catch_up() {
  nodes_.catch_up();
  if (review_timer_.running()) {
    review();
  }
  for (auto& [number, volume] : volumes_) {
    if (volume.file_system) {
      volume.file_system->catch_up();
    }
  }
}

void DiskFiles::review() {
  review_timer_.cancel();
  review_partitions();
  std::ifstream text(kMountTable);
  const std::vector<Mount> table = parse_mounts(text);
  for (auto& [number, volume] : volumes_) {
    review_mounts(volume, table);
  }
}

void DiskFiles::review_partitions() {
  std::vector<BlockDevice> devices = disk_.partitions();
  devices.push_back(disk_);
  std::map<dev_t, Volume> old = std::exchange(volumes_, {});
  for (const BlockDevice& device : devices) {
    const Extent extent = device.extent();
    const FileDescriptor place(::open(device.node().c_str(), O_PATH | O_CLOEXEC));
    const FileHandle node = handle_of(place.get());
    const auto same = old.find(device.number());
    if (same != old.end() && same->second.node == node &&
        same->second.extent.start == extent.start) {
      same->second.extent = extent;
      volumes_.insert(old.extract(same));
    } else {
      nodes_.watch_file(device.node());
      const FileId raw = table_.reserve_id();
      volumes_.emplace(device.number(), Volume{device, extent, raw, node});
      listener_.on_use(raw, true);
    }
  }
  for (auto& [number, gone] : old) {
    drop_file_system(gone);
    listener_.on_forget(gone.raw);
  }
}

void DiskFiles::review_mounts(Volume& volume, const std::vector<Mount>& table) {
  const dev_t number = volume.device.number();
  const auto warn_once = [&](const Mount& mount, const std::string& cause) {
    if (warned_of_.insert(number).second) {
      spdlog::warn("signals cannot reach the files in {}: {}", mount.point, cause);
    }
  };
  std::vector<Mount> mounts;
  volume.mounted = false;
  for (const Mount& mount : table) {
    if (mount.device == number) {
      mounts.insert(mount.shows_root ? mounts.begin() : mounts.end(), mount);
      volume.mounted = true;
    } else if (mount.source == volume.device.node()) {
      warn_once(mount, mount.type + " does not say where on the disk they are; use ext4 or XFS");
      volume.mounted = true;
    }
  }
  if (volume.file_system && (mounts.empty() || !volume.file_system->alive())) {
    drop_file_system(volume);
  }
  if (volume.file_system) {
    volume.file_system->move_to(mounts);
  } else if (!mounts.empty()) {
    try {
      volume.file_system =
          std::make_unique<FileSystem>(loop_, umounts_, mounts, kMostFiles,
                                       [this, number](const FileHandle& handle, FileUse use) {
                                         FileTable::File& file = table_.use(number, handle);
                                         file.holders = use.holders_after(file.holders);
                                         listener_.on_use(file.id, use.written);
                                       });
    } catch (const Failure& failure) {
      warn_once(mounts.front(), std::string(failure.what()) + "; run as root, on ext4 or XFS");
    }
  }
}

void DiskFiles::drop_file_system(Volume& volume) {
  volume.file_system.reset();
  table_.forget_volume(volume.device.number());
}

void DiskFiles::on_node_use(const FileHandle& node, FileUse use) {
  for (auto& [number, volume] : volumes_) {
    if (volume.node == node) {
      volume.holders = use.holders_after(volume.holders);
      listener_.on_use(volume.raw, use.written);
    }
  }
}

// A mounted device is not opened. Its own page cache holds the file system's metadata, and writing
// that is left to the journal.
FileDescriptor DiskFiles::open(FileId file) const {
  if (const FileTable::File* entry = table_.find(file)) {
    return volumes_.at(entry->volume).file_system->open(entry->handle);
  }
  for (const auto& [number, volume] : volumes_) {
    if (volume.raw == file && !volume.mounted) {
      return volume.device.open();
    }
  }
  return {};
}

std::vector<FileId> DiskFiles::held_open() const {
  std::vector<FileId> files = table_.held_open();
  for (const auto& [number, volume] : volumes_) {
    if (volume.holders > 0) {
      files.push_back(volume.raw);
    }
  }
  return files;
}

std::optional<Lba> DiskFiles::volume_start(FileId file) const {
  const FileTable::File* entry = table_.find(file);
  return entry == nullptr ? std::nullopt : std::optional(volumes_.at(entry->volume).extent.start);
}

FileRange DiskFiles::Volume::range_of(Extent sectors) const {
  const Extent inside = sectors.intersection(extent);
  return {raw, to_bytes(inside.start - extent.start), inside.bytes()};
}

std::vector<FileRange> DiskFiles::device_ranges(Extent extent) const {
  std::vector<FileRange> copies;
  for (const auto& [number, volume] : volumes_) {
    if (!volume.mounted && !extent.intersection(volume.extent).empty()) {
      copies.push_back(volume.range_of(extent));
    }
  }
  return copies;
}

// A partition has a page cache only while it is open. Sectors outside the partitions in use go to
// the whole disk's page cache.
std::vector<FileRange> DiskFiles::preferred_device_ranges(Extent extent) const {
  std::map<Lba, const Volume*> in_use;
  for (const auto& [number, volume] : volumes_) {
    if (number != disk_.number() && (volume.mounted || volume.holders > 0)) {
      in_use.emplace(volume.extent.start, &volume);
    }
  }
  std::vector<FileRange> homes;
  const auto add = [&](const Volume& volume, Extent sectors) {
    const FileRange range = volume.range_of(sectors.intersection(extent));
    if (!volume.mounted && range.size > Bytes{}) {
      homes.push_back(range);
    }
  };
  const Volume& whole = volumes_.at(disk_.number());
  Lba next;
  for (const auto& [start, partition] : in_use) {
    add(whole, Extent::between(next, start));
    add(*partition, partition->extent);
    next = partition->extent.end();
  }
  add(whole, Extent::between(next, whole.extent.end()));
  return homes;
}

}  // namespace prostore
