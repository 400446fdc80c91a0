// Benchmarks over real connections on loopback. Each prints its table, and throws Failure.
#pragma once

#include <algorithm>
#include <vector>

#include "target/target_config.h"

namespace prostore {

// `--disk none` against tgt's rdwr and null stores, and against nbdkit.
void compare_throughput();
// Lateness at the target, the model's times as a client sees them, and the idle target's CPU.
void measure_timing();
// `replay` against fio's read_iolog, on one trace.
void compare_replay();

using Words = std::vector<std::string>;
// The program must succeed.
std::string output_of(Words words, Words environment = {});
// The build's.
std::filesystem::path own_folder();

inline TargetConfig on_any_port(const std::string& disk, Bytes size = {}) {
  return {.engine = {.disk = disk, .lun_size = size}, .listen = "127.0.0.1:0"};
}

template <class T>
T median(std::vector<T> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace prostore
