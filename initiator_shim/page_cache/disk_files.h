#pragma once

#include <map>
#include <memory>
#include <set>

#include "initiator_shim/page_cache/file_system.h"
#include "os/block_device.h"

namespace prostore {

// Everything that caches a disk's blocks: the disk itself, its partitions, and the files in use on
// any of them. It follows partitions and mounts as they come and go.
class DiskFiles {
 public:
  struct Listener {
    std::function<void(FileId, bool written)> on_use;
    std::function<void(FileId)> on_forget;
  };

  // The listener hears nothing until the loop runs or `catch_up` is called. Throws Failure.
  DiskFiles(EventLoop& loop, BlockDevice disk, Listener listener);

  // Takes in what has happened until now.
  void catch_up();

  // Empty if it is gone. See FileSystem::open.
  FileDescriptor open(FileId file) const;
  // Those that some program seems to have open, and so may write through a mapping.
  std::vector<FileId> held_open() const;
  // Where the volume of a file starts on the disk. None for a disk or a partition.
  std::optional<Lba> volume_start(FileId file) const;

  // The devices' own caches of these sectors. A device with a file system has none.
  std::vector<FileRange> raw_copies(Extent extent) const;
  // Of those, the one for each sector from which it is likeliest to be read.
  std::vector<FileRange> raw_homes(Extent extent) const;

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
