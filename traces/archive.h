// Compressed files and tar archives, known by their content and read as streams. Everything here
// throws InputError, also for an archive that is truncated or fails its checksum.
#pragma once

#include <optional>

#include "traces/byte_stream.h"

namespace prostore {

// The same stream, without any gzip, xz or zstd compression.
OwnedStream decompressed(OwnedStream stream);

bool is_tar(ByteStream& stream);

class Libarchive;

class TarArchive {
 public:
  struct Member {
    std::string path;
    OwnedStream content;  // Decompressed. It can be read until the next member is asked for.
  };

  explicit TarArchive(OwnedStream stream);

  // The next regular file that is not empty.
  std::optional<Member> next();

 private:
  std::shared_ptr<Libarchive> archive_;
};

}  // namespace prostore
