// DiskSim's parameter files, as a tree.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace prostore::disksim {

// A word, a list or a block. The accessors throw InputError with the file and line.
struct Node {
  std::string key;   // As a parameter of its block; as a definition, its name.
  std::string word;  // The value or, for a block, its type.
  std::vector<Node> children;
  bool is_block = false;
  std::filesystem::path file;
  int line = 0;
  mutable bool used = false;

  std::string origin() const;
  [[noreturn]] void refuse(const std::string& cause) const;

  // Both mark the parameter as used. `find` gives null for one that is absent.
  const Node* find(const std::string& parameter) const;
  const Node& at(const std::string& parameter) const;

  double number(double least, double most) const;
  std::int64_t integer(std::int64_t least, std::int64_t most) const;
};

struct File {
  std::vector<Node> definitions;
  std::vector<std::filesystem::path> paths;  // Its own, and those that it pulled in.
  std::vector<std::string> instantiated;     // Names of definitions, in order.
};

// Follows `source` lines, from the folder of the file that has them. Throws InputError.
File read_file(const std::filesystem::path& path);

// The parameters that nothing has used, by the type of their block.
std::map<std::string, std::vector<std::string>> unused_parameters(const File& file);

}  // namespace prostore::disksim
