#include "cli/output_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "core/error.h"
#include "os/file_descriptor.h"

namespace prostore::cli {
namespace {

namespace fs = std::filesystem;

void write_directly(const std::string& file, const std::string& name,
                    const std::function<void(std::ostream&)>& write) {
  std::ofstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(
        fmt::format("cannot make {}: {}; choose another path", name, std::strerror(errno)));
  }
  write(stream);
  stream.close();
  if (!stream) {
    throw Failure(fmt::format("cannot write {}: {}", name, std::strerror(errno)));
  }
}

}  // namespace

bool overwrites(const std::string& output, const std::string& input) {
  std::error_code absent;
  return fs::equivalent(input, output, absent) ||
         (input == "-" && overwrites(output, "/dev/stdin"));
}

bool same_place(const std::string& first, const std::string& second) {
  return fs::weakly_canonical(fs::absolute(first)) == fs::weakly_canonical(fs::absolute(second));
}

void check_output(const std::string& flag, const std::string& path,
                  const std::vector<std::string>& inputs) {
  if (path.empty()) {
    return;
  }
  if (std::ranges::any_of(inputs, [&path](const auto& input) { return overwrites(path, input); })) {
    throw InputError(
        fmt::format("{}: {} is an input of this run; choose another file", flag, path));
  }
  std::error_code error;
  const fs::path place =
      fs::exists(path, error) ? fs::path(path) : fs::absolute(path).parent_path();
  if (fs::is_directory(path, error) || access(place.c_str(), W_OK) != 0) {
    throw InputError(fmt::format("{}: cannot write {}; choose another path", flag, path));
  }
}

void check_rows_file(const std::string& flag, const std::string& path,
                     const std::vector<std::string>& inputs) {
  if (path == "-") {
    throw InputError(flag + ": the results go to standard output; name a file for the rows");
  }
  check_output(flag, path, inputs);
}

void stream_to_file(const std::string& path, const std::function<void(std::ostream&)>& write) {
  std::error_code error;
  const bool replaces = fs::is_regular_file(path, error) && access(path.c_str(), W_OK) == 0;
  if (!replaces && (path.empty() || fs::exists(fs::symlink_status(path, error)))) {
    write_directly(path, path, write);  // A pipe or a device, or something that opening refuses.
    return;
  }
  const fs::path target = replaces ? fs::canonical(path) : fs::path(path);
  const std::string draft = fmt::format("{}.{}~", target.string(), getpid());
  // Where the file system allows, the draft has no name until it is whole, so a signal leaves none.
  const FileDescriptor unnamed(
      open(fs::absolute(target).parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  const std::string handle = fmt::format("/proc/self/fd/{}", unnamed.get());
  const bool hidden = fs::exists(handle, error);
  try {
    write_directly(hidden ? handle : draft, path, write);
    if (hidden) {
      checked(linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, draft.c_str(), AT_SYMLINK_FOLLOW),
              "cannot write " + path);
    }
    if (replaces) {
      fs::permissions(draft, fs::status(target).permissions(), error);
    }
    fs::rename(draft, target, error);
    if (error) {
      throw Failure(fmt::format("cannot write {}: {}", path, error.message()));
    }
  } catch (...) {
    fs::remove(draft, error);
    throw;
  }
}

}  // namespace prostore::cli
