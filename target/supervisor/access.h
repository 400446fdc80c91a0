#pragma once

#include <string>
#include <vector>

#include "os/chap_file.h"
#include "target/target_config.h"

namespace prostore {

// Says who may log in. If `names` or `addresses` has entries, a client must match one of them. If
// there are `accounts`, it must also pass CHAP with one.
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
