#pragma once

#include <map>
#include <memory>
#include <set>

#include "initiator_shim/page_cache/file_system.h"
#include "os/block_device.h"

namespace prostore {

// Tracks everything that can cache a disk's blocks: the disk's device node, its partitions, and the
// files in use on any of them. Each gets a FileId. It follows partitions and mounts as they come
// and go.
class DiskFiles {
 public:
  struct Listener {
    std::function<void(FileId, bool written)> on_use;
    // The file is no longer tracked, and its id will not be used again.
    std::function<void(FileId)> on_forget;
  };

  // The listener is not called until the loop runs or `catch_up` is called. Throws Failure.
  DiskFiles(EventLoop& loop, BlockDevice disk, Listener listener);

  // Delivers all pending events to the listener before it returns.
  void catch_up();

  // Opens a file or an unmounted device for reading. Returns an empty descriptor if it is gone, or
  // is a mounted device. Close the descriptor soon, because it blocks an unmount (see
  // FileSystem::open).
  FileDescriptor open(FileId file) const;
  // The files that some program seems to have open, and so may be writing through a mapping.
  std::vector<FileId> held_open() const;
  // The sector of the disk at which the file's file system starts. None if `file` is itself a disk
  // or a partition, or is no longer tracked.
  std::optional<Lba> volume_start(FileId file) const;

  // Returns every range of an unmounted device's own page cache that may hold `extent`. A sector
  // can appear twice: once for the whole disk, and once for its partition.
  std::vector<FileRange> device_ranges(Extent extent) const;
  // Like `device_ranges`, but picks for each sector only the device through which it is most likely
  // to be read.
  std::vector<FileRange> preferred_device_ranges(Extent extent) const;

 private:
  struct Volume {
    BlockDevice device;
    Extent extent;
    FileId raw;
    FileHandle node;
    int holders = 0;
    bool mounted = false;
    std::unique_ptr<FileSystem> file_system;

    FileRange range_of(Extent sectors) const;
  };

  void review();
  void review_partitions();
  void review_mounts(Volume& volume, const std::vector<Mount>& table);
  void on_node_use(const FileHandle& node, FileUse use);
  void drop_file_system(Volume& volume);

  EventLoop& loop_;
  BlockDevice disk_;
  Listener listener_;
  FileTable table_;
  UmountWatch umounts_;
  std::map<dev_t, Volume> volumes_;
  std::set<dev_t> warned_of_;
  FileEvents nodes_;
  FileDescriptor mount_table_;
  Watch mount_watch_;
  Timer review_timer_;
};

}  // namespace prostore
