// An array is a stack of spaces, with its members at the bottom. As in the engine, bytes and time
// travel apart: `read` and `write` move bytes at once, and `perform` takes the time later. Either
// can come without the other, so a space must be right after any mix of the two.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/request.h"

namespace prostore::arrays {

using Done = std::function<void()>;

// Gives a callback that runs `done` when it and its copies have been called `calls` times in all.
Done after(std::size_t calls, Done done);

// A request on its way down the stack.
struct Access {
  Op op = Op::kRead;
  Extent extent;
  Cause cause = Cause::kDemand;
  bool fua = false;
  std::optional<Instant> free_block_until;
  Unwritten unwritten;
  int volume = 0;  // These two are for FAST's choice of a replica.
  bool sequential = false;

  Access at(Extent other) const { return as(op, other); }
  Access as(Op other_op, Extent other) const {
    return {other_op, other, cause, fua, free_block_until, unwritten, volume, sequential};
  }
};

// Sectors that hold bytes and take time. What was never written reads as zeros.
class Space {
 public:
  virtual ~Space() = default;

  virtual void read(Lba start, std::span<std::byte> data) = 0;
  virtual void write(Lba start, std::span<const std::byte> data) = 0;
  virtual void discard(Extent extent) = 0;
  // Gives true only if the extent is all zeros. The test is cheap, and may give false for some
  // zeros.
  virtual bool blank(Extent extent) = 0;

  // Models the time of a read, a write or a discard, and then calls `done`. If it takes no time,
  // `done` may run inside this call. A discard is only advice to a drive, so a space may pass on
  // just a part of one.
  virtual void perform(const Access& access, Done done) = 0;
  // Gives the consecutive sectors that share a track with `lba`, or none if there are no tracks.
  virtual Extent track_at(Lba lba) const = 0;
};

// A set of accesses that run in parallel. An access that continues the previous one on the same
// space is merged with it.
class Batch {
 public:
  bool empty() const { return parts_.empty(); }
  void add(Space& space, const Access& access);

  // Starts all of the accesses, and calls `done` when the last ends, or at once if there are none.
  void perform(Done done) const;

 private:
  struct Part {
    Space* space;
    Access access;
  };

  std::vector<Part> parts_;
};

}  // namespace prostore::arrays
