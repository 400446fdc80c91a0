#include "cli/trace.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <filesystem>
#include <iostream>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/error.h"
#include "lab/traces/conversion.h"
#include "lab/traces/trace_files.h"

namespace prostore::cli {
namespace {

struct ConvertOptions {
  std::string input;
  std::string output;
  Conversion conversion;
  Settings settings;
};

void check_converted_file(const std::string& input, const std::string& output) {
  const std::string path = output == "-" ? "/dev/stdout" : output;
  for (const std::string& file : files_of_trace(input)) {
    if (overwrites(path, file)) {
      throw InputError(
          fmt::format("{} is the input; choose another file for the output", display_name(file)));
    }
  }
  if (std::error_code absent; std::filesystem::is_block_file(path, absent)) {
    throw InputError(fmt::format(
        "{} is a disk; name a file for the output, and give the disk as --target", output));
  }
}

void convert(ConvertOptions& options) {
  options.conversion.prepare_for(options.output);
  check_converted_file(options.input, options.output);
  std::vector<std::string> notes;
  const auto write = [&](std::ostream& out) { notes = options.conversion.run(options.input, out); };
  if (options.output != "-") {
    stream_to_file(options.output, write);
  } else if (write(std::cout); !std::cout.flush()) {
    throw Failure("cannot write to standard output");
  }
  for (const std::string& note : notes) {
    spdlog::warn("{}", note);
  }
}

void add_convert(const Arguments& trace) {
  const auto options = std::make_shared<ConvertOptions>();
  const Arguments command =
      trace.subcommand("convert", "Write a trace as fio's iolog or in the MSR form",
                       [options] { convert(*options); });
  command.required("IN", options->input, "A trace, or - for standard input");
  command.required("OUT", options->output, "The file to write, or - for standard output");
  options->conversion.declare(options->settings);
  command.settings(options->settings);
}

}  // namespace

void add_trace(const Arguments& root) {
  const Arguments trace = root.group("trace", "Describe or convert a block trace");
  add_trace_stats(trace);
  add_convert(trace);
}

}  // namespace prostore::cli
