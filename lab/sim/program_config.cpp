#include "lab/sim/program_config.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include "core/error.h"
#include "lab/sim/scenario.h"

namespace prostore {
namespace {

constexpr std::string_view kReadingPrefix = "reading.";
constexpr Bytes kLeastMemory = 8_MiB;
constexpr Bytes kLeastCache = 1_MiB;
constexpr Bytes kSmallestLun = 16_MiB;

}  // namespace

void ProgramConfig::declare(Settings& settings) {
  settings.declare_choice("kind", kind, {"command", "iozone", "kernel-compile"},
                          "command, iozone or kernel-compile");
  settings.declare("lun", lun, {1, 255}, "The LUN that holds its file system");
  settings.declare("memory", memory, {Bytes{}, kLargestSize},
                   "The program's memory, page cache included; 0 is no limit");
  settings.declare("cache", cache, {Bytes{}, kLargestSize},
                   "The shim's cache, below the kernel's; 0 is none");
  settings.declare("command", command, "The shell command to time, run in the LUN's file system");
  settings.declare("prepare", prepare, "A shell command that fills the file system first, untimed");
  settings.declare("needs", needs, "Programs that must be on the PATH, as NAME,...");
  settings.declare("file-size", file_size, {1_MiB, kLargestSize}, "Size of IOzone's file");
  settings.declare("source", source, "The tree to compile: a folder or a tar archive");
}

const std::string& ProgramConfig::origin_of(const std::string& key) const {
  const auto given = origins.find(key);
  return given == origins.end() ? origin : given->second;
}

void ProgramConfig::assign(const Assignment& assignment) {
  origin = exists() ? origin : assignment.origin;
  if (assignment.key.starts_with(kReadingPrefix)) {
    const std::string name = assignment.key.substr(kReadingPrefix.size());
    if (!is_plain_name(name) || !absl::ascii_isalpha(name.front())) {
      throw InputError(fmt::format(
          "{}: \"{}\" cannot name a reading; start with a letter, and use letters, digits, - and _",
          assignment.origin, name));
    }
    readings[name] = assignment.value;
  } else if (!assignment.key.empty()) {
    Settings settings;
    declare(settings);
    settings.apply(assignment);
  } else if (!assignment.value.empty()) {
    throw InputError(fmt::format("{}: stray text \"{}\"; put it in <command>", assignment.origin,
                                 assignment.value));
  }
  origins[assignment.key] = assignment.origin;
}

void ProgramConfig::check(int luns, Bytes lun_size) const {
  const auto demand = [this](const std::string& key, bool met, const std::string& complaint) {
    if (!met) {
      throw InputError(fmt::format("{}: {}", origin_of(key), complaint));
    }
  };
  const auto only_for = [&](const std::string& key, Kind wanted, std::string_view name) {
    demand(key, kind == wanted || !origins.contains(key),
           fmt::format("{} is for a program of the kind {}; leave it out", key, name));
  };
  only_for("command", Kind::kCommand, "command");
  only_for("prepare", Kind::kCommand, "command");
  only_for("file-size", Kind::kIozone, "iozone");
  only_for("source", Kind::kKernelCompile, "kernel-compile");
  demand("command", kind != Kind::kCommand || !command.empty(),
         "the program has no command; give one with --command");
  demand("lun", lun <= luns,
         fmt::format("the program needs a disk with {} LUNs; raise luns from {}", lun, luns));
  demand("lun", lun_size >= kSmallestLun,
         fmt::format("a LUN of {} is too small for a file system; give a size of {} or more",
                     to_text(lun_size), to_text(kSmallestLun)));
  demand("memory", memory == Bytes{} || memory >= kLeastMemory,
         fmt::format("no program runs in {}; give {} or more, with a unit", to_text(memory),
                     to_text(kLeastMemory)));
  demand("cache", cache == Bytes{} || cache >= kLeastCache,
         fmt::format("a cache of {} is too small; give 0, or {} or more", to_text(cache),
                     to_text(kLeastCache)));
  if (kind == Kind::kIozone) {
    demand("file-size", file_size.is_multiple_of(1_MiB),
           fmt::format("the file's size is not whole MiB; try {}",
                       to_text(file_size.round_up(1_MiB))));
    demand("file-size", file_size + kSmallestLun <= lun_size - lun_size / 8,
           fmt::format("a file of {} does not fit in a file system of {}; shrink it, or raise size",
                       to_text(file_size), to_text(lun_size)));
  }
}

void ProgramConfig::refuse_to_simulate() const {
  if (exists()) {
    throw InputError(fmt::format(
        "{}: a real program cannot be simulated; use `prostore experiment run` with --live",
        origin));
  }
}

}  // namespace prostore
