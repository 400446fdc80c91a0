// Compressed files, and tar and zip archives, known by their content and read as streams.
// Everything here throws InputError, also for an archive that is truncated or fails its checksum.
#pragma once

#include <optional>

#include "lab/traces/byte_stream.h"

namespace prostore {

// The same stream, without any gzip, bzip2, xz or zstd compression. Another well-known kind is
// refused by its name.
OwnedStream decompressed(OwnedStream stream);

// Whether it is a tar or a zip.
bool is_archive(ByteStream& stream);

class Libarchive;

class Archive {
 public:
  struct Member {
    std::string path;
    OwnedStream content;  // Decompressed. It can be read until the next member is asked for.
  };

  explicit Archive(OwnedStream stream);

  // The next regular file that is not empty.
  std::optional<Member> next();

  // The command that writes one member to standard output, for messages.
  std::string_view extractor() const { return is_zip_ ? "unzip -p" : "tar -xOf"; }

 private:
  bool is_zip_;
  std::shared_ptr<Libarchive> archive_;
};

}  // namespace prostore
