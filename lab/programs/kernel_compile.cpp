#include "lab/programs/kernel_compile.h"

#include <fmt/format.h>

#include <cstring>
#include <filesystem>

#include "core/error.h"
#include "core/escape.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

// Clears the variables that would make the build parallel, redirect its output or use a cache.
constexpr const char* kPlainBuild =
    "unset MAKEFLAGS MFLAGS MAKELEVEL KBUILD_OUTPUT KCONFIG_CONFIG; export CCACHE_DISABLE=1";

// Returns the newest archive that Debian's linux-source has installed, or an empty path.
fs::path debians_source() {
  std::string newest;
  std::error_code absent;
  for (const fs::path& file : fs::directory_iterator("/usr/src", absent)) {
    const std::string name = file.filename();
    if (name.starts_with("linux-source-") && name.ends_with(".tar.xz") &&
        strverscmp(file.c_str(), newest.c_str()) > 0) {
      newest = file;
    }
  }
  return newest;
}

void check_source(const fs::path& source, const ProgramConfig& config) {
  std::error_code error;
  const fs::file_status status = fs::status(source, error);
  if (is_directory(status) ? !exists(source / "Makefile", error) : !is_regular_file(status)) {
    throw InputError(fmt::format("{}: {} {}; give a kernel's top folder, or a tar archive of it",
                                 config.origin_of("source"), source.string(),
                                 is_directory(status) ? "has no Makefile"
                                 : error              ? "cannot be read: " + error.message()
                                                      : "is not a file"));
  }
}

// Returns a command that puts the source in `tree`, whether or not an archive has a top folder.
std::string unpacking(const fs::path& source) {
  const std::string from = shell_word(source.string());
  if (is_directory(source)) {
    return fmt::format("mkdir tree; cp -a {}/. tree; rm -rf tree/.git", from);
  }
  return fmt::format(
      "mkdir top; tar -C top -xf {}; if [ -e top/Makefile ]; then mv top tree; else mv top/* tree; "
      "fi",
      from);
}

}  // namespace

Job kernel_compile_job(const ProgramConfig& config) {
  Job job{.command = fmt::format("{}; cd tree && make", kPlainBuild), .needs = {{"make", "make"}}};
  const fs::path source = config.source.empty() ? debians_source() : fs::absolute(config.source);
  if (source.empty()) {
    job.missing.emplace_back("a kernel's source: apt-get install linux-source, or give --source");
  } else {
    check_source(source, config);
    // A tree that was built before is cleaned, or there would be nothing to do.
    job.prepare = fmt::format(
        "set -e; {}; {}; cd tree; if [ -e Kconfig ]; then make mrproper; make tinyconfig; "
        "else for goal in clean tinyconfig; do ! make -n $goal >/dev/null 2>&1 || make $goal; "
        "done; fi",
        kPlainBuild, unpacking(source));
  }
  if (!is_directory(source)) {
    job.needs.push_back({"tar", "tar"});
  }
  if (!is_directory(source) || exists(source / "Kconfig")) {
    job.needs.insert(
        job.needs.end(),
        {{"gcc", "gcc"}, {"flex", "flex"}, {"bison", "bison"}, {"bc", "bc"}, {"xz", "xz-utils"}});
  }
  return job;
}

}  // namespace prostore
