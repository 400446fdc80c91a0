#include "os/chap_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "core/encoding.h"
#include "core/error.h"
#include "core/text_file.h"

namespace prostore {
namespace {

constexpr std::size_t kShortestSecret = 12;  // RFC 7143, 9.2.1: 96 bits.
constexpr std::size_t kLongestWord = 254;    // What tgtd and libiscsi both have room for.
constexpr std::size_t kMostAccounts = 256;

ChapAccount parse_account(const std::string& line) {
  ChapAccount account;
  std::string more;
  std::istringstream(line) >> account.user >> account.secret >> more;
  if (account.secret.empty() || !more.empty()) {
    throw InputError("this line is not two words; write USER SECRET");
  }
  if (account.secret.size() < kShortestSecret || account.secret.size() > kLongestWord) {
    throw InputError(
        fmt::format("give a secret of {} to {} characters", kShortestSecret, kLongestWord));
  }
  // tgtadm would cut a name at these.
  if (account.user.size() > kLongestWord || account.user.find_first_of(",=") != std::string::npos ||
      line.find('\0') != std::string::npos) {
    throw InputError(
        fmt::format("give a user's name of up to {} characters, without , or =", kLongestWord));
  }
  return account;
}

}  // namespace

std::vector<ChapAccount> read_chap_file(const std::filesystem::path& path) {
  using std::filesystem::perms;
  const std::string text = read_text_file(path);
  std::istringstream lines{std::string(without_byte_order_mark(text))};
  if ((status(path).permissions() & (perms::others_read | perms::others_write)) != perms::none) {
    throw InputError(
        fmt::format("{0}: anyone may use these secrets; run chmod 600 {0}", path.string()));
  }
  std::vector<ChapAccount> accounts;
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::size_t first = line.find_first_not_of(" \t");
    if (first == std::string::npos || line[first] == '#') {
      continue;
    }
    with_error_context(fmt::format("{}:{}", path.string(), number), [&] {
      const ChapAccount account = parse_account(line);
      if (std::ranges::count(accounts, account.user, &ChapAccount::user) > 0) {
        throw InputError("an earlier line has this user; give each one line");
      }
      if (accounts.size() == kMostAccounts) {
        throw InputError(
            fmt::format("there are over {} accounts; let clients share them", kMostAccounts));
      }
      accounts.push_back(account);
    });
  }
  if (accounts.empty()) {
    throw InputError(path.string() + ": there is no account; write a line USER SECRET");
  }
  return accounts;
}

}  // namespace prostore
