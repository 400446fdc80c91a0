#pragma once

#include <functional>
#include <iosfwd>
#include <string>

namespace prostore::cli {

// Gives `write` a stream to `path`. A regular file appears, or is replaced, whole or not at all,
// also if `write` throws. Throws InputError if the file cannot be made, and Failure if it cannot be
// written.
void stream_to_file(const std::string& path, const std::function<void(std::ostream&)>& write);

}  // namespace prostore::cli
