#pragma once

#include <deque>
#include <string>
#include <vector>

#include "initiator_shim/page_cache/file_table.h"
#include "os/file_descriptor.h"

namespace prostore {

// Finds the files that were in use before anyone watched. It follows only names that the kernel has
// cached: a dirty or open file has those, and the rest of the tree is not read from the disk.
class Survey {
 public:
  explicit Survey(std::size_t most_files) : most_files_(most_files) {}

  // Does a little more. It holds nothing open between steps.
  void step(const FileDescriptor& root);
  bool done() const;
  // The least recently modified first.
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
