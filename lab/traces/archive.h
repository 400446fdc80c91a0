// Compressed files, and tar and zip archives, known by their content and read as streams.
// Everything here throws InputError, also for an archive that is truncated or fails its checksum.
#pragma once

#include <optional>

#include "lab/traces/byte_stream.h"

namespace prostore {

// Returns a stream that undoes any gzip, bzip2, xz or zstd compression, or `stream` itself if there
// is none. 7z, RAR and LZ4 are refused, with a command that unpacks them.
OwnedStream decompressed(OwnedStream stream);

// Returns true if the stream starts like a tar or zip archive. It consumes nothing.
bool is_archive(ByteStream& stream);

class Libarchive;

// Reads the members of a tar or zip archive, one after another.
class Archive {
 public:
  struct Member {
    std::string path;
    OwnedStream content;  // Decompressed. It is readable only until the next call of `next`.
  };

  explicit Archive(OwnedStream stream);

  // Returns the next regular file that is not empty, or nullopt at the end.
  std::optional<Member> next();

  // The command that writes one member to standard output, for messages.
  std::string_view extractor() const { return is_zip_ ? "unzip -p" : "tar -xOf"; }

 private:
  bool is_zip_;
  std::shared_ptr<Libarchive> archive_;
};

}  // namespace prostore
