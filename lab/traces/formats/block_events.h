// What blktrace, blkparse and ftrace have in common: events of Linux's block layer.
#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// The kernel's own device numbers have the major above a minor of this many bits (linux/kdev_t.h).
inline constexpr int kMinorBits = 20;

struct BlockEvent {
  enum class Kind : std::uint8_t { kQueue, kIssue, kRequeue, kComplete };  // Q, D, R and C.

  Kind kind = Kind::kIssue;
  bool flushes = false;  // Ahead of `op`, if it has one.
  std::optional<Op> op;  // A read, write or trim that has a size.
  int device = 0;
  Bytes offset;
  Bytes size;
  Duration time{};
};

class BlockEvents {
 public:
  virtual ~BlockEvents() = default;

  // Roughly in order of time. None at the end. Throws InputError.
  virtual std::optional<BlockEvent> next() = 0;
  virtual std::vector<std::string> notes() const { return {}; }
};

// A request for each issue, measured up to its completion. Without issues, the queue's events
// stand in for them, and without those too, the completions.
std::unique_ptr<TraceReader> requests_of(std::unique_ptr<BlockEvents> events);

}  // namespace prostore
