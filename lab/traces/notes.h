#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace prostore {

// Adds a note about `count` things, unless there are none. In `text`, {0} is the count and {1} the
// "s" of a plural.
inline void note_count(std::vector<std::string>& notes, std::int64_t count, std::string_view text) {
  if (count > 0) {
    notes.push_back(fmt::format(fmt::runtime(text), count, count == 1 ? "" : "s"));
  }
}

}  // namespace prostore
