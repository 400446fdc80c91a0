#include "target/image_record.h"

#include <fmt/format.h>
#include <sys/xattr.h>

#include <array>
#include <cstdio>

#include "core/error.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr const char* kRecordAttribute = "user.prostore.luns";

std::string how_to_forget(const std::filesystem::path& image) {
  return fmt::format("`setfattr -x {} {}`", kRecordAttribute, image.string());
}

}  // namespace

std::optional<ImageRecord> ImageRecord::of(const std::filesystem::path& image) {
  std::array<char, 4096> text{};
  std::error_code ignored;
  if (getxattr(image.c_str(), kRecordAttribute, text.data(), text.size() - 1) < 0 ||
      file_size(image, ignored) == 0) {
    return std::nullopt;
  }
  ImageRecord record;
  long long bytes = 0;
  const bool complete =
      std::sscanf(text.data(), "version=1 luns=%3d lun-bytes=%19lld", &record.luns, &bytes) == 2;
  record.lun_size = Bytes{bytes};
  if (!complete || record.luns < 1 || bytes < 1 || record.lun_size > kLargestSize / record.luns) {
    throw InputError(
        fmt::format("{}: its record of LUNs is damaged, or from a later release; use that release, "
                    "or remove the record with {} and give --luns",
                    image.string(), how_to_forget(image)));
  }
  return record;
}

void ImageRecord::save(int image) const {
  const std::string text = fmt::format("version=1 luns={} lun-bytes={}", luns, lun_size.count());
  fsetxattr(image, kRecordAttribute, text.data(), text.size(), 0);
}

void ImageRecord::check(const std::filesystem::path& image, const ImageRecord& wanted) const {
  if (wanted.luns != luns) {
    throw InputError(fmt::format(
        "{} was made with {} LUN(s) of {}, and as {} their data would move; give --luns {}, or "
        "make it forget them with {}",
        image.string(), luns, to_text(lun_size), wanted.luns, luns, how_to_forget(image)));
  }
  if (luns > 1 && wanted.lun_size != lun_size) {
    throw InputError(fmt::format(
        "{0} was made with {1} LUNs of {2}, and has been resized, so their data would move; "
        "restore its size with `truncate -s {3} {0}`, and copy each LUN into a new image to resize "
        "it. If the data does not matter, make it forget its LUNs with {4}",
        image.string(), luns, to_text(lun_size), image_size().count(), how_to_forget(image)));
  }
}

}  // namespace prostore
