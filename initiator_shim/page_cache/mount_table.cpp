#include "initiator_shim/page_cache/mount_table.h"

#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <cstdio>

namespace prostore {
namespace {

// Fields, as proc(5) has them. Any number of optional ones follow, then "-", the type and the
// source.
constexpr int kDevice = 2;
constexpr int kRoot = 3;
constexpr int kPoint = 4;

std::string unescaped(const std::string& field) {
  return absl::StrReplaceAll(field,
                             {{"\\040", " "}, {"\\011", "\t"}, {"\\012", "\n"}, {"\\134", "\\"}});
}

}  // namespace

std::vector<Mount> parse_mounts(std::istream& text) {
  std::vector<Mount> mounts;
  for (std::string line; std::getline(text, line);) {
    const std::vector<std::string> fields = absl::StrSplit(line, ' ');
    const auto dash = std::ranges::find(fields, "-");
    unsigned major = 0;
    unsigned minor = 0;
    if (dash - fields.begin() > kPoint && fields.end() - dash > 2 &&
        std::sscanf(fields[kDevice].c_str(), "%u:%u", &major, &minor) == 2) {
      mounts.push_back({.device = makedev(major, minor),
                        .shows_root = fields[kRoot] == "/",
                        .point = unescaped(fields[kPoint]),
                        .type = dash[1],
                        .source = unescaped(dash[2])});
    }
  }
  return mounts;
}

}  // namespace prostore
