#pragma once

#include <functional>

#include "core/request.h"

namespace prostore {

// A request as the application that makes it sees it: above any cache, and in bytes of its LUN.
struct Access {
  Op op = Op::kRead;
  Bytes offset;
  Bytes size;
  Instant arrival;  // When the application wanted it, which can be long before it is issued.
  Instant completion;
  std::int64_t id = 0;  // Recorder::on_start numbers reads and writes from zero.
  bool fua = false;     // It is a write that must be durable when it completes.

  bool moves_data() const { return op == Op::kRead || op == Op::kWrite; }
  Duration latency() const { return completion - arrival; }
};

struct AccessHooks {
  std::function<void(const Access&)> on_done = [](const Access& /*access*/) {};
  std::function<void(Access&)> on_start = [](Access& /*access*/) {};
  // Is called when the last request of a closed loop's batch is done. The batch began at `start`.
  std::function<void(Instant start)> on_batch = [](Instant /*start*/) {};
};

}  // namespace prostore
