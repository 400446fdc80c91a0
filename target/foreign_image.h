#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace prostore {

// A warning, if the file or block device starts like a virtual machine's image in a format other
// than raw. A client can write any bytes to a LUN, so there is none for an image known to be ours.
std::optional<std::string> foreign_image_warning(const std::filesystem::path& image);

}  // namespace prostore
