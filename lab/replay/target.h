#pragma once

#include <span>
#include <system_error>
#include <vector>

#include "core/request.h"

namespace prostore::replay {

// One command to a target. The caller supplies no data: reads are discarded, and writes send random
// bytes.
struct Io {
  static constexpr Bytes kLongestTransfer = 16_MiB;

  Op op = Op::kRead;
  // Whole blocks. An empty read travels the path to the storage but accesses no data, so it
  // measures the overhead.
  Extent extent;
  Instant completed;
  std::error_code error;
  std::span<std::byte> buffer;  // Where a read's data went, if the target chooses to set it.
};

struct TargetShape {
  Bytes size;
  Bytes block_size = kSectorSize;
  bool can_discard = false;
};

// The storage that a trace is replayed to, with its clock. It is the replayer's only interface to
// the outside world. All calls must come from one thread.
class Target {
 public:
  virtual ~Target() = default;

  virtual TargetShape shape() const = 0;
  virtual Instant now() = 0;
  // Starts every command in `batch`, with as few system calls as possible. Each Io must stay alive
  // until `collect` returns it. A failed command is reported there, in Io::error.
  virtual void submit(std::span<Io* const> batch) = 0;
  // Appends the completed commands to `completed`. If there are none, it sleeps until one completes
  // or until `deadline`. It may wake somewhat late, or early. Throws Failure.
  virtual void collect(Instant deadline, std::vector<Io*>& completed) = 0;
};

// Fills a write buffer with pseudo-random bytes, so that no device can compress it.
void fill_with_noise(std::span<std::byte> data);

}  // namespace prostore::replay
