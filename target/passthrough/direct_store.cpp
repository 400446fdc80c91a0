#include "target/passthrough/direct_store.h"

#include "core/pages.h"
#include "os/aligned_buffer.h"

namespace prostore {

DirectStore::DirectStore(const std::filesystem::path& path, bool read_only)
    : DirectStore(DirectFile::open(
          path, read_only ? DirectFile::Access::kRead : DirectFile::Access::kWriteIfAllowed)) {}

DirectStore::DirectStore(DirectFile file)
    : FileStore(Opened{std::move(file.descriptor), file.read_only}),
      is_block_device_(file.is_block_device),
      size_(file.size),
      block_size_(file.block_size) {}

IoStatus DirectStore::read(Lba start, std::span<std::byte> data) {
  const AlignedBuffer aligned(size_of(data));
  const IoStatus status = FileStore::read(start, aligned.bytes());
  if (status == IoStatus::kOk) {
    copy_bytes(aligned.bytes(), data);
  }
  return status;
}

IoStatus DirectStore::write(Lba start, std::span<const std::byte> data) {
  const AlignedBuffer aligned(size_of(data));
  copy_bytes(data, aligned.bytes());
  return FileStore::write(start, aligned.bytes());
}

Bytes DirectStore::allocated() const { return is_block_device_ ? size_ : FileStore::allocated(); }

}  // namespace prostore
