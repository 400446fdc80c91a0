// Records how an image file is divided into LUNs. The record is an extended attribute, so that the
// image's bytes stay those of the disk. docs/files.md specifies it.
#pragma once

#include <filesystem>
#include <optional>

#include "core/units.h"

namespace prostore {

struct ImageRecord {
  // Reads an image's record. Gives none if it has no record, or is empty and so will be made anew.
  // Throws InputError for a record that this release cannot read.
  static std::optional<ImageRecord> of(const std::filesystem::path& image);

  // Writes the record to the open image. Does nothing on a block device, or on a file system
  // without extended attributes.
  void save(int image) const;

  Bytes image_size() const { return lun_size * luns; }

  // Throws InputError if serving the image as `wanted` would move the start of a LUN.
  void check(const std::filesystem::path& image, const ImageRecord& wanted) const;

  int luns = 1;
  Bytes lun_size;
};

}  // namespace prostore
