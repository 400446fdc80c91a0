#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace prostore {

struct ChapAccount {
  std::string user;
  std::string secret;
};

// A file with a line "USER SECRET" for each account, which is not open to all users. There is at
// least one. Throws InputError, whose message repeats nothing that the file holds.
std::vector<ChapAccount> read_chap_file(const std::filesystem::path& path);

}  // namespace prostore
