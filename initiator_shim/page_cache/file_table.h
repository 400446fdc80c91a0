#pragma once

#include <sys/types.h>

#include <functional>
#include <list>
#include <map>
#include <string>
#include <vector>

#include "initiator_shim/page_cache/file_range.h"

namespace prostore {

// The bytes of a `struct file_handle`. Unlike a descriptor, it does not keep a file system busy.
using FileHandle = std::string;

// What programs did with a file. The kernel merges one program's events, and loses their order.
struct FileUse {
  bool opened = false;
  bool closed = false;
  bool written = false;

  // Estimates how many programs have the file open after this use, given how many had before.
  int holders_after(int before) const {
    if (closed) {
      return opened ? before : std::max(before - 1, 0);
    }
    return opened ? before + 1 : std::max(before, 1);
  }
};

// Gives ids to the most recently used files. When it is full, it forgets the least recently used.
class FileTable {
 public:
  struct File {
    FileId id;
    dev_t volume;
    FileHandle handle;
    int holders = 0;
  };

  // `on_forget` runs for each file that leaves the table. Ids are never reused.
  FileTable(std::size_t capacity, std::function<void(FileId)> on_forget)
      : capacity_(capacity), on_forget_(std::move(on_forget)) {}

  // Adds the file if it is new, and makes it the most recent.
  File& use(dev_t volume, const FileHandle& handle);
  // Returns null if the table has no file with this id.
  const File* find(FileId id) const;
  void forget_volume(dev_t volume);
  std::vector<FileId> held_open() const;

  // Returns a new id that no file in the table will get, for example to name a device.
  FileId reserve_id() { return FileId{++last_id_}; }

 private:
  using Files = std::list<File>;

  void forget(Files::iterator file);

  std::size_t capacity_;
  std::function<void(FileId)> on_forget_;
  Files files_;  // Least recent first.
  std::map<FileId, Files::iterator> by_id_;
  std::map<std::pair<dev_t, std::string_view>, Files::iterator> by_handle_;
  std::uint64_t last_id_ = 0;
};

}  // namespace prostore
