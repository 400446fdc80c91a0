#include "initiator_shim/page_cache/file_table.h"

namespace prostore {

FileTable::File& FileTable::use(dev_t volume, const FileHandle& handle) {
  if (const auto known = by_handle_.find({volume, handle}); known != by_handle_.end()) {
    files_.splice(files_.end(), files_, known->second);
    return files_.back();
  }
  if (files_.size() == capacity_) {
    forget(files_.begin());
  }
  const auto file = files_.insert(files_.end(), {reserve_id(), volume, handle});
  by_id_.emplace(file->id, file);
  by_handle_[{volume, file->handle}] = file;
  return *file;
}

const FileTable::File* FileTable::find(FileId id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? nullptr : &*found->second;
}

void FileTable::forget_volume(dev_t volume) {
  for (auto next = files_.begin(); next != files_.end();) {
    if (const auto file = next++; file->volume == volume) {
      forget(file);
    }
  }
}

std::vector<FileId> FileTable::held_open() const {
  std::vector<FileId> ids;
  for (const File& file : files_) {
    if (file.holders > 0) {
      ids.push_back(file.id);
    }
  }
  return ids;
}

void FileTable::forget(Files::iterator file) {
  const FileId id = file->id;
  by_id_.erase(id);
  by_handle_.erase({file->volume, file->handle});
  files_.erase(file);
  on_forget_(id);
}

}  // namespace prostore
