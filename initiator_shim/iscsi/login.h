#pragma once

#include <optional>
#include <string>

#include "core/settings.h"
#include "os/chap_file.h"

namespace prostore {

// All that it takes to log in to a LUN.
struct IscsiLogin {
  std::string url;  // Messages never repeat it, since it may hold a password.
  std::string initiator;
  std::optional<ChapAccount> account;
  // The ISID. A login with the ISID of an earlier session makes the target end that session first.
  std::optional<std::uint32_t> session_id;
  // Whether to go through the login's security stage even without an account. tgt ends the earlier
  // session only on leaving that stage, which libiscsi would otherwise skip.
  bool negotiates_security = false;
};

inline void declare_chap_file(Settings& settings, std::string& path) {
  settings.declare("chap-file", path, "Log in with the first line USER SECRET of this file");
}

// Returns none if `chap_file` is the empty string. Throws InputError if the file cannot be used.
inline std::optional<ChapAccount> first_account_in(const std::string& chap_file) {
  return chap_file.empty() ? std::nullopt : std::optional(read_chap_file(chap_file).front());
}

}  // namespace prostore
