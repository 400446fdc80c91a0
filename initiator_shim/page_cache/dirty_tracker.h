#pragma once

#include <list>
#include <map>

#include "initiator_shim/page_cache/dirty_map.h"
#include "initiator_shim/page_cache/dirty_probe.h"
#include "initiator_shim/page_cache/disk_files.h"

namespace prostore {

// Keeps a DirtyMap of one disk's files up to date. A file is scanned after it is written. It is
// also rescanned periodically while it is dirty or open, because neither the kernel's write-back
// nor a write through a mapping raises an event. Background scans use at most a tenth of a core.
class DirtyTracker {
 public:
  // `on_scan` runs from the loop after each slice of background scanning, since the dirty map may
  // have changed.
  DirtyTracker(EventLoop& loop, const DiskFiles& files, std::unique_ptr<DirtyProbe> probe,
               std::function<void()> on_scan);

  // Notes that a program has used `file`, and schedules a scan of it if it was written.
  void on_use(FileId file, bool written);
  void forget(FileId file);

  // Runs the pending scans now, without pauses, and blocks for about `most` at the longest.
  void hurry(Duration most);
  // Opens a file as DiskFiles::open does, and prepares the descriptor for `examine`. If the file is
  // gone, removes it from the dirty map and returns an empty descriptor.
  FileDescriptor open(FileId file);
  // Updates the dirty map for the chunks that `range` touches. Returns how many bytes in them have
  // become clean.
  Bytes examine(const FileDescriptor& file, FileRange range);

  DirtyMap& dirty_map() { return dirty_map_; }

 private:
  struct Scan {
    FileId file;
    Bytes next;
    Bytes stride = kChunkSize;
    bool again = false;  // The file was written after this scan began.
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
  // Recently dirty files, each with the time until which it is rechecked as if it were open.
  std::map<FileId, Instant> lingering_;
  Timer work_timer_;
  Timer recheck_timer_;
  bool rechecking_ = false;
  Duration recheck_cost_{};
  Instant rechecked_at_;
};

}  // namespace prostore
