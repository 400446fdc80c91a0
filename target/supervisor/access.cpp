#include "target/supervisor/access.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <arpa/inet.h>
#include <fmt/format.h>

#include <unistd.h>

#include <array>
#include <cerrno>
#include <optional>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::size_t kLongestIqn = 223;  // RFC 7143, 4.2.7.1

bool is_initiator_name(const std::string& text) {
  return (text.starts_with("iqn.") || text.starts_with("eui.") || text.starts_with("naa.")) &&
         text.size() <= kLongestIqn && text.find('=') == std::string::npos;
}

// The address or network as tgtd must be given it, or none if the text is not one. tgtd would match
// nobody with a prefix of no bits or of all, or with a network that has bits beyond its prefix.
std::optional<std::string> to_network(const std::string& text) {
  const std::size_t slash = text.find('/');
  const bool version_6 = text.find(':') != std::string::npos;
  const int width = version_6 ? 128 : 32;
  std::array<unsigned char, sizeof(in6_addr)> address{};
  int bits = width;
  if (inet_pton(version_6 ? AF_INET6 : AF_INET, text.substr(0, slash).c_str(), address.data()) !=
          1 ||
      (slash != std::string::npos &&
       (!absl::SimpleAtoi(text.substr(slash + 1), &bits) || bits < 1 || bits > width))) {
    return std::nullopt;
  }
  for (int bit = bits; bit < width; ++bit) {
    if ((address[bit / 8] & 0x80 >> bit % 8) != 0) {
      return std::nullopt;
    }
  }
  return text.substr(0, slash) + (bits == width ? "" : fmt::format("/{}", bits));
}

std::vector<ChapAccount> read_accounts(const std::string& file) {
  // systemd sets this variable for a service that takes credentials.
  const char* credentials = std::getenv("CREDENTIALS_DIRECTORY");
  if (credentials != nullptr && access(file.c_str(), R_OK) != 0 && errno == EACCES) {
    throw InputError(
        fmt::format("the service's user may not read {}; move it to /etc/prostore/chap, and give "
                    "--chap-file {}/chap",
                    file, credentials));
  }
  return read_chap_file(file);
}

}  // namespace

AccessRules::AccessRules(const TargetConfig& config) {
  if (!config.chap_file.empty()) {
    accounts = with_error_context(config.engine.origin_of("chap-file"),
                                  [&config] { return read_accounts(config.chap_file); });
  }
  const std::vector<std::string> entries =
      absl::StrSplit(config.initiators, absl::ByAnyChar(", \t\r\n"), absl::SkipEmpty());
  for (const std::string& entry : entries) {
    const std::optional<std::string> network = to_network(entry);
    const std::string spelling = network.value_or(absl::AsciiStrToLower(entry));
    if (!network && !is_initiator_name(spelling)) {
      throw InputError(fmt::format(
          "{}: \"{}\" is neither an iSCSI name nor an address or network; write it like "
          "iqn.2026-12.local:a, 192.0.2.7 or 192.0.2.0/24",
          config.engine.origin_of("initiators"), entry));
    }
    std::vector<std::string>& list = network ? addresses : names;
    if (std::ranges::count(list, spelling) == 0) {
      list.push_back(spelling);
    }
  }
  if (entries.empty() && !config.initiators.empty()) {
    throw InputError(config.engine.origin_of("initiators") +
                     ": the list is empty; name a client, or leave it out");
  }
}

void check_iqn(const std::string& iqn) {
  if (!iqn.starts_with("iqn.") || iqn.size() > kLongestIqn ||
      iqn.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.:-") != std::string::npos) {
    throw InputError(
        fmt::format("iqn: \"{}\" is not an iSCSI name; write one in lower case, like {}", iqn,
                    TargetConfig{}.iqn));
  }
}

}  // namespace prostore
