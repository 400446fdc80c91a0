// Parses DiskSim's parameter files into a tree.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace prostore::disksim {

// One value in a parameter file: a word, a list or a block. The accessors throw InputError with the
// file and line.
struct Node {
  std::string key;   // The parameter's name or, for a top-level definition, the definition's name.
  std::string word;  // The value or, for a block, its type.
  std::vector<Node> children;
  bool is_block = false;
  std::filesystem::path file;
  int line = 0;
  mutable bool used = false;

  // Returns "FILE:LINE".
  std::string origin() const;
  [[noreturn]] void refuse(const std::string& cause) const;

  // Both look up a parameter of this block, and mark it as used. If it is absent, `find` returns
  // null and `at` throws.
  const Node* find(const std::string& parameter) const;
  const Node& at(const std::string& parameter) const;

  // Both parse `word`, and throw unless it is a number from `least` to `most`.
  double number(double least, double most) const;
  std::int64_t integer(std::int64_t least, std::int64_t most) const;
};

// A parameter file, together with the files that its `source` lines include.
struct File {
  std::vector<Node> definitions;
  std::vector<std::filesystem::path> paths;  // The file itself, and then the included files.
  // The names of the definitions that are instantiated, in order.
  std::vector<std::string> instantiated;
};

// Parses a file and those that it includes. The path in a `source` line is relative to the file
// that contains the line. Throws InputError.
File read_file(const std::filesystem::path& path);

// Returns the names of the parameters that were never looked up, grouped by their block's type.
std::map<std::string, std::vector<std::string>> unused_parameters(const File& file);

}  // namespace prostore::disksim
