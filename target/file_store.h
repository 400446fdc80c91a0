#pragma once

#include <filesystem>
#include <optional>

#include "core/store.h"
#include "os/file_descriptor.h"

namespace prostore {

IoStatus status_of_errno(int error);

// A raw image: byte N of the disk is byte N of a sparse file or a block device. While it is open
// for writing, no other server can write to it.
class FileStore : public Store {
 public:
  struct Opened {
    FileDescriptor file;
    bool read_only = false;
  };

  // Gives the size of the image at `path`, or zero if there is none yet.
  static Bytes existing_size(const std::filesystem::path& path);

  // Opens the image, and grows a new or empty file to `size`. An image of another size is refused
  // and left unchanged. An image that cannot be written is opened read-only, whatever `read_only`
  // says. Throws InputError or Failure.
  FileStore(const std::filesystem::path& path, Bytes size, bool read_only = false);

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;
  Bytes allocated() const override;
  bool read_only() const override { return read_only_; }
  bool persistent() const override { return true; }
  IoStatus sync() override;

  // Gives a number that is the same whenever this file or device is opened, and differs for another
  // file that has taken its path.
  std::uint64_t identity() const;
  // Gives how many injected power losses the image has been through. The count is kept in an
  // extended attribute, so there is none for a block device or a file system without those.
  std::optional<std::uint64_t> power_losses() const;
  void count_power_loss();
  int fd() const { return file_.get(); }

 protected:
  explicit FileStore(Opened opened) : file_(std::move(opened.file)), read_only_(opened.read_only) {}

 private:
  bool punch_hole(Extent extent);
  IoStatus write_zeros(Extent extent);

  FileDescriptor file_;
  bool read_only_ = false;
};

}  // namespace prostore
