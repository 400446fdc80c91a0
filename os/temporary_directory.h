#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

#include "os/file_descriptor.h"

namespace prostore {

// A new folder that only its owner can enter. It is removed with its contents when destroyed.
class TemporaryDirectory {
 public:
  TemporaryDirectory() {
    const char* parent = std::getenv("TMPDIR");
    std::string name =
        std::filesystem::absolute(parent != nullptr && *parent != 0 ? parent : "/tmp") /
        "prostore.XXXXXX";
    const std::string action = "cannot make " + name + " (set TMPDIR to a writable folder)";
    if (mkdtemp(name.data()) == nullptr) {
      throw_system_failure(action);
    }
    path_ = name;
  }
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace prostore
