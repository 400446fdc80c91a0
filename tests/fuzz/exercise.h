// An input that was accepted must also work, so the fuzzers put some I/O through what it describes.
#pragma once

#include <array>

#include "core/clock.h"
#include "core/request.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {

// Reads and writes at both ends of `space` and between them, and flushes. The target is an
// engine or a device.
template <class Target>
void exercise(Clock& clock, Target& target, Extent space, ClientId client = {}) {
  constexpr int kPatience = 1'000'000;
  const Sectors length = std::min(space.length, Sectors{64});
  const std::array starts{space.start, space.end() - length,
                          space.start + (space.length - length) / 3};
  for (const Op op : {Op::kWrite, Op::kRead, Op::kFlush}) {
    for (const Lba start : starts) {
      bool done = false;
      Request request{.op = op,
                      .extent = {start, op == Op::kFlush ? Sectors{} : length},
                      .client = client,
                      .on_done = [&done] { done = true; }};
      if constexpr (requires { target.execute(request); }) {
        require(target.execute(request), "a request starts");
      } else {
        target.submit(request);
      }
      for (int step = 0; !done && step < kPatience && clock.step(); ++step) {
      }
      require(done, "a request is answered");
    }
  }
}

}  // namespace prostore::fuzz
