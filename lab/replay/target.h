#pragma once

#include <span>
#include <system_error>
#include <vector>

#include "core/request.h"

namespace prostore::replay {

// One command. It has no data: what is read is thrown away, and what is written is noise.
struct Io {
  static constexpr Bytes kLongestTransfer = 16_MiB;

  Op op = Op::kRead;
  Extent extent;  // Whole blocks. An empty read costs the way to the storage, and reaches none.
  Instant completed;
  std::error_code error;
  std::span<std::byte> buffer;  // Where the target had a read put its data, if it says.
};

struct TargetShape {
  Bytes size;
  Bytes block_size = kSectorSize;
  bool can_discard = false;
};

// Storage, and the clock that goes with it: the replayer's one seam. One thread calls it.
class Target {
 public:
  virtual ~Target() = default;

  virtual TargetShape shape() const = 0;
  virtual Instant now() = 0;
  // Hands over all of them with as few calls as it can. Each must live until `collect` gives it,
  // which is also where a failure shows.
  virtual void submit(std::span<Io* const> batch) = 0;
  // Appends what has completed. If nothing has, it sleeps until something does, or until `deadline`
  // or somewhat later. It may also return early. Throws Failure.
  virtual void collect(Instant deadline, std::vector<Io*>& completed) = 0;
};

// Fills what a target writes from, so that no device can compress a block of it.
void fill_with_noise(std::span<std::byte> data);

}  // namespace prostore::replay
