#pragma once

#include "lab/traces/byte_stream.h"

namespace prostore {

// Copies the members of one archive to temporary files without names, so that they can be read
// side by side. However small the archive is, it cannot fill the disk.
class Spool {
 public:
  // `archive` is the file as it lies on disk, still compressed. It must outlive the spool.
  explicit Spool(const ByteStream& archive) : archive_(archive) {}

  // Gives the copy of the rest of `member`. Throws InputError past a limit, and Failure if TMPDIR
  // cannot take it.
  OwnedStream add(ByteStream& member);

 private:
  void check_size() const;
  [[noreturn]] void refuse(std::string_view cause) const;

  const ByteStream& archive_;
  std::size_t files_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t room_ = 0;  // Half of what was free at the start.
};

}  // namespace prostore
