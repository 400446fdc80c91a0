#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace prostore {

// Gives a warning if the file or block device starts like a virtual machine's image in a format
// other than raw. An image with a matching ImageRecord gets no warning, since a client can write
// any bytes to a LUN.
std::optional<std::string> foreign_image_warning(const std::filesystem::path& image);

}  // namespace prostore
