#include "target/foreign_image.h"

#include <fmt/format.h>

#include <array>
#include <fstream>
#include <string_view>

#include "target/file_store.h"
#include "target/image_record.h"

namespace prostore {
namespace {

struct ImageSignature {
  std::string_view format;  // As qemu-img spells it.
  std::size_t offset;
  std::string_view bytes;
};

constexpr auto kImageSignatures = std::to_array<ImageSignature>({
    {"qcow", 0, {"QFI\xfb\0\0\0\1", 8}},
    {"qcow2", 0, "QFI\xfb"},
    {"qed", 0, {"QED\0", 4}},
    {"vmdk", 0, "KDMV"},
    {"vmdk", 0, "# Disk DescriptorFile"},
    {"vdi", 64, "\x7f\x10\xda\xbe"},
    {"vhdx", 0, "vhdxfile"},
    {"vpc", 0, "conectix"},
});

}  // namespace

std::optional<std::string> foreign_image_warning(const std::filesystem::path& image) {
  const Bytes size = FileStore::existing_size(image);
  if (size == Bytes{}) {
    return std::nullopt;
  }
  // A tool that writes a new image over one of ours leaves the record in place, but not the size.
  if (const auto record = ImageRecord::of(image); record && record->image_size() == size) {
    return std::nullopt;
  }
  std::string start(kSectorSize.count(), '\0');
  std::ifstream(image, std::ios::binary).read(start.data(), std::ssize(start));
  for (const auto& [format, offset, bytes] : kImageSignatures) {
    if (std::string_view(start).substr(offset).starts_with(bytes)) {
      return fmt::format(
          "{0} looks like a {1} image, but is served as raw bytes, and a write can destroy it; "
          "serve a copy made with `qemu-img convert -f {1} -O raw {0} raw.img`",
          image.string(), format);
    }
  }
  return std::nullopt;
}

}  // namespace prostore
