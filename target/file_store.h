#pragma once

#include <filesystem>
#include <optional>

#include "core/store.h"
#include "os/file_descriptor.h"

namespace prostore {

IoStatus status_of_errno(int error);

// A raw image: byte N of the disk is byte N of a sparse file or a block device. It is kept
// from other servers for as long as it is open.
class FileStore : public Store {
 public:
  struct Opened {
    FileDescriptor file;
    bool read_only = false;
  };

  // The size of the image at `path`; zero if there is none yet.
  static Bytes existing_size(const std::filesystem::path& path);

  // Gives a new or empty file `size`. An image of another size is refused and left as it is.
  // One that cannot be written is read-only in any case. Throws InputError or Failure.
  FileStore(const std::filesystem::path& path, Bytes size, bool read_only = false);

  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  IoStatus discard(Extent extent) override;
  Run first_run(Extent extent) override;
  Bytes allocated() const override;
  bool read_only() const override { return read_only_; }
  bool persistent() const override { return true; }
  IoStatus sync() override;

  // The same whenever this file or device is opened, and another for one that has taken its name.
  std::uint64_t identity() const;
  // How often it has been through an injected power loss. None if it has nowhere to note that.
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
