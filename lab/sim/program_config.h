#pragma once

#include <map>
#include <string>

#include "core/settings.h"

namespace prostore {

// A real program that a live run lasts as long as, on ext4 on one LUN. docs/programs.md describes
// each setting.
struct ProgramConfig {
  enum class Kind { kCommand, kIozone, kKernelCompile };

  Kind kind = Kind::kCommand;
  int lun = 1;
  Bytes memory;  // Zero: no limit.
  Bytes cache;   // Zero: none.

  std::string command;
  std::string prepare;
  std::string needs;
  std::map<std::string, std::string> readings;  // A pattern for each name.
  Bytes file_size = 512_MiB;
  std::string source;

  std::string origin;                          // Empty: the scenario has no program.
  std::map<std::string, std::string> origins;  // Where the user set each key.

  void declare(Settings& settings);
  bool exists() const { return !origin.empty(); }
  // For a message: where the user set the key, or else the program.
  const std::string& origin_of(const std::string& key) const;

  // These throw InputError. The key comes without `program.`, and is empty for a bare element.
  void assign(const Assignment& assignment);
  // Refuses settings that would have no effect, or do not fit the disk.
  void check(int luns, Bytes lun_size) const;
  // For a command that only simulates: refuses a program that exists.
  void refuse_to_simulate() const;
};

}  // namespace prostore
