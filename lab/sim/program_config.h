#pragma once

#include <map>
#include <string>

#include "core/settings.h"

namespace prostore {

// A real program that runs on ext4 on one LUN. A live run ends when the program does.
// docs/experiments.md describes each setting.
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
  // Gives the place where the user set the key, or else that of the program, for an error message.
  const std::string& origin_of(const std::string& key) const;

  // Applies one setting, whose key lacks the prefix `program.` and is empty for a bare element.
  // Throws InputError.
  void assign(const Assignment& assignment);
  // Throws InputError for settings that would have no effect, or do not fit the disk.
  void check(int luns, Bytes lun_size) const;
  // Throws InputError if the scenario has a program. Commands that only simulate call this.
  void refuse_to_simulate() const;
};

}  // namespace prostore
