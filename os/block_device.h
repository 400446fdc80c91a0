#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

// A disk or a partition, as sysfs describes it. It does not hold the device open.
class BlockDevice {
 public:
  // The kernel's I/O counters for the device.
  struct Traffic {
    Bytes read;  // Completed since the device appeared; zero if its `iostats` is off.
    Bytes written;
    int reads_in_flight = 0;
    int writes_in_flight = 0;
  };

  // Follows symbolic links. Throws InputError unless `path` is a block device that exists.
  static BlockDevice at(const std::filesystem::path& path);

  // None if sysfs has no block device of that number.
  static std::optional<BlockDevice> find(dev_t number);

  dev_t number() const { return number_; }
  const std::filesystem::path& node() const { return node_; }
  const std::filesystem::path& sysfs_folder() const { return folder_; }
  bool exists() const { return !attribute("dev").empty(); }

  // Returns the disk that holds this partition, or the device itself if it is not a partition.
  BlockDevice whole_disk() const;
  std::vector<BlockDevice> partitions() const;
  // The sectors that the device occupies on its whole disk.
  Extent extent() const;
  Traffic traffic() const;
  // The first line of a file in its sysfs folder; empty if there is none.
  std::string attribute(const std::string& name) const;

  // Opens the device for reading. Returns an empty descriptor and sets errno if that fails, or if
  // the node now belongs to another device.
  FileDescriptor open() const;

 private:
  explicit BlockDevice(std::filesystem::path folder);

  std::filesystem::path folder_;
  std::filesystem::path node_;
  dev_t number_ = 0;
};

// Whether an open block device is read-only. Opening it does not reveal that: Linux lets a
// read-only device be opened for writing, and fails only the writes.
bool is_write_protected(const FileDescriptor& device);

}  // namespace prostore
