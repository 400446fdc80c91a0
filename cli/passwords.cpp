#include "cli/passwords.h"

#include <algorithm>
#include <string_view>

namespace prostore::cli {
namespace {

constexpr std::string_view kAfterScheme = "://";
constexpr std::string_view kTargetPassword = "target_password=";

// `rest` is what follows the scheme. As libiscsi reads it, a password may hold a slash.
void overwrite_in_url(std::span<char> rest) {
  const std::string_view text(rest.data(), rest.size());
  const auto overwrite = [&rest](std::size_t from, std::size_t to) {
    std::ranges::fill(rest.subspan(from, std::min(to, rest.size()) - from), '*');
  };
  const std::size_t query = text.find('?');
  const std::size_t host = text.substr(0, query).rfind('@');
  if (const std::size_t user_end = text.find_first_of("%:");
      host != std::string_view::npos && user_end < host) {
    overwrite(user_end + 1, host);
  }
  for (std::size_t key = text.find(kTargetPassword, query); key != std::string_view::npos;
       key = text.find(kTargetPassword, key + 1)) {
    overwrite(key + kTargetPassword.size(), text.find('&', key));
  }
}

}  // namespace

void overwrite_passwords(std::span<char> word) {
  const std::string_view text(word.data(), word.size());
  for (std::size_t at = text.find(kAfterScheme); at != std::string_view::npos;
       at = text.find(kAfterScheme, at + 1)) {
    if (const std::string_view scheme = text.substr(0, at);
        scheme.ends_with("iscsi") || scheme.ends_with("iser")) {
      overwrite_in_url(word.subspan(at + kAfterScheme.size()));
    }
  }
}

}  // namespace prostore::cli
