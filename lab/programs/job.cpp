#include "lab/programs/job.h"

#include <fmt/format.h>

#include "core/error.h"
#include "lab/programs/iozone.h"
#include "lab/programs/kernel_compile.h"
#include "lab/sim/scenario.h"
#include "os/process.h"

namespace prostore {
namespace {

// Checks that the command's program exists. That is possible only if the line starts with a plain
// word.
void check_first_word(const ProgramConfig& config, Job& job) {
  const std::string word = config.command.substr(0, config.command.find_first_of(" \t\n;|&<>"));
  if (word.empty() || word.find_first_of("=$`'\"\\(){}!#*?[~") != std::string::npos) {
    return;
  }
  if (word.find('/') == std::string::npos || word.starts_with('/')) {
    if (run({.arguments = {"/bin/sh", "-c", R"(command -v -- "$0")", word}}, 10s).status != 0) {
      job.needs.push_back({word});
    }
  } else if (config.prepare.empty()) {
    throw InputError(fmt::format(
        "{}: the command starts in the LUN's empty file system, where there is no {}; write "
        "\"$PROSTORE_CWD\"/{}",
        config.origin_of("command"), word, word));
  }
}

Job job_of_kind(const ProgramConfig& config) {
  if (config.kind == ProgramConfig::Kind::kIozone) {
    return iozone_job(config);
  }
  if (config.kind == ProgramConfig::Kind::kKernelCompile) {
    return kernel_compile_job(config);
  }
  Job job{.prepare = config.prepare, .command = config.command};
  check_first_word(config, job);
  return job;
}

}  // namespace

Job make_job(const ProgramConfig& config) {
  Job job = job_of_kind(config);
  for (const std::string& program : split_list(config.needs)) {
    job.needs.push_back({program});
  }
  for (const auto& [name, pattern] : config.readings) {
    if (std::ranges::count(job.report.names, name, canonical_name) > 0) {
      throw InputError(fmt::format("{}: this program has a reading {} already; rename yours",
                                   config.origin_of("reading." + name), name));
    }
    job.readings.push_back(with_error_context(config.origin_of("reading." + name),
                                              std::bind_front(reading_by_pattern, name, pattern)));
  }
  return job;
}

}  // namespace prostore
