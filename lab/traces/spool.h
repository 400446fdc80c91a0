#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

// Copies the members of an archive to unlinked temporary files, so that several can be read at
// once. It limits their number and total size, so that a decompression bomb cannot fill the disk.
class Spool {
 public:
  // `archive` is the file as it lies on disk, still compressed. It must outlive the spool.
  explicit Spool(const ByteStream& archive) : archive_(archive) {}

  // Copies the rest of `member`, and returns a stream of the copy. Throws InputError if a limit is
  // exceeded, and Failure if the copy cannot be written to TMPDIR.
  OwnedStream add(ByteStream& member);

 private:
  void check_size() const;
  [[noreturn]] void refuse(std::string_view cause) const;

  const ByteStream& archive_;
  std::size_t files_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t room_ = 0;  // Half of the space that was free in TMPDIR at the start.
};

}  // namespace prostore
