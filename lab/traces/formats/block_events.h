// What blktrace, blkparse and ftrace have in common: events of Linux's block layer.
#pragma once

#include "lab/traces/trace_reader.h"

namespace prostore {

// The kernel's own device numbers have the major above a minor of this many bits (linux/kdev_t.h).
inline constexpr int kMinorBits = 20;

// One step of a request through the block layer.
struct BlockEvent {
  enum class Kind : std::uint8_t { kQueue, kIssue, kRequeue, kComplete };  // Q, D, R and C.

  Kind kind = Kind::kIssue;
  bool flushes = false;  // A cache flush, which comes before `op` if there is one.
  std::optional<Op> op;  // Set only for a read, write or trim whose size is not zero.
  int device = 0;
  Bytes offset;
  Bytes size;
  Duration time{};
};

// A source of block-layer events, implemented once for each format.
class BlockEvents {
 public:
  virtual ~BlockEvents() = default;

  // Returns the next event, or nullopt at the end. Events need only be roughly in order of time.
  // Throws InputError.
  virtual std::optional<BlockEvent> next() = 0;
  // Returns warnings about what has been skipped or assumed so far.
  virtual std::vector<std::string> notes() const { return {}; }
};

// Returns a reader with one request for each issue event, whose measured time runs to the matching
// completion. For a device without issue events it uses the queue events. If the trace has neither
// kind, it uses the completions.
std::unique_ptr<TraceReader> requests_of(std::unique_ptr<BlockEvents> events);

}  // namespace prostore
