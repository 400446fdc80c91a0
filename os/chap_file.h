#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace prostore {

struct ChapAccount {
  std::string user;
  std::string secret;
};

// Reads a file with one line "USER SECRET" for each account, and returns at least one account.
// Throws InputError if the file is malformed or has no account, or if all users may read or write
// it. The message never quotes the file's contents.
std::vector<ChapAccount> read_chap_file(const std::filesystem::path& path);

}  // namespace prostore
