#pragma once

#include <list>
#include <map>

#include "initiator_shim/page_cache/dirty_map.h"
#include "initiator_shim/page_cache/dirty_probe.h"
#include "initiator_shim/page_cache/disk_files.h"

namespace prostore {

// Keeps a dirty map of a disk's dirty pages. A file is scanned after it is written. It is scanned
// again from time to time while it is dirty or open, because neither the kernel's write-back nor a
// write through a mapping makes an event. Scans take a tenth of a core at most.
class DirtyTracker {
 public:
  // `on_scan` hears when the dirty map has been brought nearer to the truth.
  DirtyTracker(EventLoop& loop, const DiskFiles& files, std::unique_ptr<DirtyProbe> probe,
               std::function<void()> on_scan);

  void on_use(FileId file, bool written);
  void forget(FileId file);

  // Does the scans that are waiting, without rests, for at most this long.
  void hurry(Duration most);
  // Like DiskFiles::open, but fit for `examine`. A file that is gone leaves the dirty map.
  FileDescriptor open(FileId file);
  // Updates the dirty map for the chunks of `range`. Gives how much in them has become clean.
  Bytes examine(const FileDescriptor& file, FileRange range);

  DirtyMap& dirty_map() { return dirty_map_; }

 private:
  struct Scan {
    FileId file;
    Bytes next;
    Bytes stride = kChunkSize;
    bool again = false;  // It was written after the scan began.
  };

  void enqueue(FileId file);
  void linger(FileId file);
  Bytes step(const FileDescriptor& file, Scan& scan, Bytes end);
  bool advance(Scan& scan, Instant deadline);
  void work_a_while();
  void plan_recheck();
  void recheck();

  EventLoop& loop_;
  const DiskFiles& files_;
  std::unique_ptr<DirtyProbe> probe_;
  std::function<void()> on_scan_;
  DirtyMap dirty_map_;
  std::list<Scan> scans_;
  std::map<FileId, std::list<Scan>::iterator> scan_of_;
  std::map<FileId, Instant> lingering_;  // Until when.
  Timer work_timer_;
  Timer recheck_timer_;
  bool rechecking_ = false;
  Duration recheck_cost_{};
  Instant rechecked_at_;
};

}  // namespace prostore
