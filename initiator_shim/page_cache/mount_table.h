#pragma once

#include <sys/types.h>

#include <istream>
#include <string>
#include <vector>

namespace prostore {

struct Mount {
  dev_t device = 0;
  bool shows_root = false;  // False for a bind mount of one folder or file.
  std::string point;
  std::string type;
  std::string source;

  bool operator==(const Mount&) const = default;
};

// Reads the format of /proc/self/mountinfo, and skips lines that do not have it.
std::vector<Mount> parse_mounts(std::istream& text);

}  // namespace prostore
