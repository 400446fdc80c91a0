#pragma once

#include <string>
#include <vector>

#include "os/chap_file.h"
#include "target/target_config.h"

namespace prostore {

// Who may log in. A client must be on one of the lists, unless both are empty, and must know a
// secret, unless there is none.
struct AccessRules {
  // Throws InputError.
  explicit AccessRules(const TargetConfig& config);

  bool restricts() const { return !accounts.empty() || !names.empty() || !addresses.empty(); }

  std::vector<ChapAccount> accounts;
  std::vector<std::string> names;      // In lower case.
  std::vector<std::string> addresses;  // Each may end in /BITS.
};

// Throws InputError.
void check_iqn(const std::string& iqn);

}  // namespace prostore
