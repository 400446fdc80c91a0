#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/request.h"
#include "core/store.h"
#include "target/scsi/cdb.h"
#include "target/scsi/result.h"

namespace prostore::scsi {

// What a command will do: the accesses that the timing stack must charge it for.
struct Plan {
  Result result;
  std::optional<Op> op;       // If absent, the command ends at once with `result`.
  std::optional<Op> then_op;  // A second pass over the same sectors.
  Extent extent;              // In addresses of the disk.
  bool fua = false;
  // An UNMAP's ranges that are not empty. `extent` is the first, and each other is a later pass.
  std::vector<Extent> ranges;

  bool writes() const { return op == Op::kWrite || then_op == Op::kWrite || op == Op::kDiscard; }
};

// One LUN's part of a store, as SCSI's block commands see it (SBC-3). Each command acts on the
// store in one step, which makes COMPARE AND WRITE atomic and keeps data in arrival order however
// the drive reorders its queue.
class Volume {
 public:
  // The limit for a command that moves or verifies data. Released shims send this much without
  // asking for the limit.
  static constexpr Bytes kLongestTransfer = 32_MiB;
  // The limit for WRITE SAME, which bounds how long one command can hold the event loop and the
  // head.
  static constexpr Bytes kLongestWriteSame = 256_MiB;

  Volume(Store& store, Extent extent, Bytes block_size)
      : store_(store), extent_(extent), block_size_(block_size) {}

  // Gives what the command will do, or why it is refused. It moves no data. The buffers here and
  // below have the lengths that the initiator chose, which need not match the CDB.
  Plan plan(const BlockCdb& cdb, std::span<const std::byte> out) const;
  // Runs the command on the store, given its plan. After a result of kBusy nothing has changed, and
  // the command can be executed again.
  Result execute(const BlockCdb& cdb, const Plan& plan, std::span<std::byte> in,
                 std::span<const std::byte> out);
  // Gives the same part of another store.
  Volume with_store(Store& store) const { return {store, extent_, block_size_}; }

  // Gives the number of the LUN's block that holds a sector of the disk.
  std::uint64_t block_at(Lba lba) const { return to_bytes(lba - extent_.start) / block_size_; }

  Bytes block_size() const { return block_size_; }

  // Answers GET LBA STATUS, by filling `data` with the parameter data for a buffer of `room` bytes.
  Result describe_provisioning(std::uint64_t first_block, Bytes room, std::vector<std::byte>& data);

 private:
  std::uint64_t block_count() const { return extent_.bytes() / block_size_; }
  std::optional<Extent> locate(std::uint64_t first_block, std::uint64_t blocks) const;
  std::span<const std::byte> whole_blocks(std::span<const std::byte> out, Extent extent) const;
  Plan plan_unmap(std::span<const std::byte> parameters) const;

  Result scan(Extent extent);
  Result read(Extent extent, std::span<std::byte> in);
  Result write(Lba start, std::span<const std::byte> data);
  Result compare(Lba start, std::span<const std::byte> data);
  Result compare_and_write(Lba start, std::span<const std::byte> out);
  Result or_write(Lba start, std::span<const std::byte> data);
  Result write_same(const BlockCdb& cdb, Extent extent, std::span<const std::byte> out);
  Result unmap(std::span<const Extent> ranges);

  Store& store_;
  Extent extent_;
  Bytes block_size_;
};

// Gives the SCSI result of a write or a sync that the store ended with `status`.
Result to_result(IoStatus status);

}  // namespace prostore::scsi
