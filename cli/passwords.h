#pragma once

#include <span>

namespace prostore::cli {

// Writes over the passwords of each iSCSI URL in a word of the command line, which every user can
// read in the process list: USER%PASSWORD@, USER:PASSWORD@ and target_password=PASSWORD.
void overwrite_passwords(std::span<char> word);

}  // namespace prostore::cli
