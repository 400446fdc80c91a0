// What `prostore serve` and the module that it preloads expect of each other.
#pragma once

namespace prostore::supervision {

// Marks a supervised tgtd, and names the folder to remove if the supervisor dies.
inline constexpr const char* kFolderVariable = "PROSTORE_TGTD_FOLDER";
// A file in that folder with a line "USER SECRET" for each CHAP account. It is absent without CHAP.
inline constexpr const char* kAccountsFile = "accounts";
inline constexpr const char* kStoreName = "prostore-private";
// The one target. Its list of initiators has their names in lower case.
inline constexpr int kTargetId = 1;

// The module's lines in tgtd's log start with this, and the first says that tgtd takes commands.
inline constexpr const char* kLogPrefix = "prostore: ";
inline constexpr const char* kStarted = "module started";

}  // namespace prostore::supervision
