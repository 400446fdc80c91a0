#pragma once

#include "core/request.h"
#include "core/settings.h"

namespace prostore {

enum class Pattern { kRandom, kSequential, kBackward, kStrided, kZipf };
enum class Spacing { kFixed, kExponential };

// What a synthetic client asks for, and when. docs/sim.md describes each setting.
struct Workload {
  Pattern pattern = Pattern::kRandom;
  double read_fraction = 1;
  Bytes request_size = kPageSize;
  Bytes region_offset;
  Bytes region_size;  // Zero: to the end of the LUN.
  Bytes stride = 1_MiB;
  double zipf_exponent = 0.99;
  int run = 1;
  int sync_every = 0;  // Writes between syncs. Zero: it never syncs.
  bool fua = false;

  double rate = 0;  // Requests a second. Zero: a closed loop.
  int depth = 1;
  Duration think{};
  Spacing spacing = Spacing::kFixed;
  int batch = 1;
  Duration pause{};
  Duration start{};
  int requests = 0;  // Zero: no limit.
  Duration busy = 1s;
  Duration rest{};

  void declare(Settings& settings);

  bool is_open_loop() const { return rate > 0; }
  // Gives the part of a LUN that the workload uses. Throws InputError if that lies outside the LUN
  // or holds no request, or if a size is not a whole number of sectors.
  Extent region_in(Bytes lun_size) const;
};

// The thesis's client (3.1.5.1): a batch of random pages, one at a time, and then a pause.
constexpr Workload batches_of_pages(Op op, int pages, Duration pause) {
  return {.read_fraction = op == Op::kRead ? 1.0 : 0.0, .batch = pages, .pause = pause};
}

}  // namespace prostore
