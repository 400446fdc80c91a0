// What an image file remembers of its LUNs. The record is an extended attribute, so that the
// image's bytes stay those of the disk. docs/serve.md specifies it.
#pragma once

#include <filesystem>
#include <optional>

#include "core/units.h"

namespace prostore {

struct ImageRecord {
  // None if the image has no record, or is empty and so is made anew. Throws InputError for a
  // record that this release cannot read.
  static std::optional<ImageRecord> of(const std::filesystem::path& image);

  // Does nothing where there is no place for a record: on a block device, or a file system without
  // extended attributes.
  void save(int image) const;

  Bytes image_size() const { return lun_size * luns; }

  // Throws InputError if serving the image as `wanted` would move the start of a LUN.
  void check(const std::filesystem::path& image, const ImageRecord& wanted) const;

  int luns = 1;
  Bytes lun_size;
};

}  // namespace prostore
