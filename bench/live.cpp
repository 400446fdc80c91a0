#include "bench/live.h"

#include <cstdio>

int main(int argc, char** argv) {
  const std::string_view only = argc > 1 ? argv[1] : "";
  try {
    if (only != "timing") {
      prostore::compare_throughput();
    }
    if (only != "throughput") {
      prostore::measure_timing();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
