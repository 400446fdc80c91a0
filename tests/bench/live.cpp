#include "tests/bench/live.h"

#include <fmt/format.h>

#include "core/error.h"
#include "os/process.h"

namespace prostore {

std::string output_of(Words words, Words environment) {
  const std::string name = words[0];
  words[0] = find_program(name).value_or(name);
  const Outcome outcome =
      run({.arguments = std::move(words), .environment = std::move(environment)}, 2min);
  if (outcome.status != 0) {
    throw Failure(fmt::format("{} failed: {}{}", name, outcome.output, outcome.errors));
  }
  return outcome.output;
}

std::filesystem::path own_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

}  // namespace prostore

int main(int argc, char** argv) {
  try {
    for (const auto& [name, benchmark] : {std::pair{"throughput", &prostore::compare_throughput},
                                          {"timing", &prostore::measure_timing},
                                          {"replay", &prostore::compare_replay}}) {
      if (argc < 2 || std::string_view(argv[1]) == name) {
        benchmark();
      }
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
