#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <ostream>
#include <sstream>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/units.h"

namespace prostore {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

template <class Unit>
std::ostream& operator<<(std::ostream& out, Quantity<Unit> quantity) {
  return out << quantity.count();
}
inline std::ostream& operator<<(std::ostream& out, Lba lba) {
  return out << "LBA " << lba.number();
}
inline std::ostream& operator<<(std::ostream& out, Extent extent) {
  return out << extent.start << " + " << extent.length;
}

using Buffer = std::vector<std::byte>;

inline Buffer filled(Bytes size, int value) {
  Buffer buffer(size.count(), static_cast<std::byte>(value));
  return buffer;
}

inline Extent sectors(std::int64_t start, std::int64_t length) {
  return {Lba{start}, Sectors{length}};
}

// The message of the error that `action` throws; empty if it throws none.
template <class Error = InputError, class Action>
std::string error_from(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline std::filesystem::path fixture(const std::string& name) {
  return std::filesystem::path(PROSTORE_SOURCE_DIR) / "tests/fixtures" / name;
}

inline std::filesystem::path write_file(const std::filesystem::path& path,
                                        const std::string& text) {
  std::ofstream(path, std::ios::binary) << text;
  return path;
}

inline std::string read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

}  // namespace prostore
