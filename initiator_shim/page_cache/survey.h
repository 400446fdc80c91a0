#pragma once

#include <deque>
#include <string>
#include <vector>

#include "initiator_shim/page_cache/file_table.h"
#include "os/file_descriptor.h"

namespace prostore {

// Walks a file system to find the files that were in use before the watch began. It follows only
// names in the kernel's dentry cache. Every dirty or open file has such a name, and the rest of the
// tree is never read from the disk.
class Survey {
 public:
  explicit Survey(std::size_t most_files) : most_files_(most_files) {}

  // Examines the next batch of directory entries under `root`. Call it only while `done` is false.
  // Nothing stays open between steps.
  void step(const FileDescriptor& root);
  bool done() const;
  // Returns the files found so far, in the order of their ctime, oldest first.
  std::vector<FileHandle> files();

 private:
  struct Folder {
    std::string path;
    long position = 0;
  };

  void visit(int folder, const std::string& path, const char* name);

  std::size_t most_files_;
  std::deque<Folder> folders_{{"."}};
  std::vector<std::pair<Duration, FileHandle>> files_;
  int names_seen_ = 0;
};

}  // namespace prostore
