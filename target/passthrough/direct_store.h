#pragma once

#include "os/direct_file.h"
#include "target/file_store.h"

namespace prostore {

// A file or a block device that exists already, opened with O_DIRECT and for this server alone. Its
// size never changes. Every call blocks, and may come from any thread.
class DirectStore final : public FileStore {
 public:
  // Throws InputError or Failure.
  explicit DirectStore(const std::filesystem::path& path, bool read_only = false);

  // Offsets and sizes must be whole blocks. The buffers need not be aligned.
  IoStatus read(Lba start, std::span<std::byte> data) override;
  IoStatus write(Lba start, std::span<const std::byte> data) override;
  Bytes allocated() const override;

  Bytes size() const { return size_; }
  // Gives the smallest unit of direct I/O.
  Bytes block_size() const { return block_size_; }

 private:
  explicit DirectStore(DirectFile file);

  bool is_block_device_;
  Bytes size_;
  Bytes block_size_;
};

}  // namespace prostore
