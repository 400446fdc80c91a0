#pragma once

#include <filesystem>
#include <string>

namespace prostore {

// Reads a small file whole, as UTF-8 with LF line ends. It converts from UTF-16 if a byte-order
// mark says so, and from a code page that an XML declaration names. Throws InputError.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace prostore
