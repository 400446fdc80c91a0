#pragma once

#include <deque>

#include "core/clock.h"
#include "emulator/array/config.h"
#include "emulator/array/mapping.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// FAST's conventional layout (FAST 3.3): sectors stay in place, and writes wait in the node's
// memory. They are written in ascending sweeps while the disk has no reads. They compete with reads
// only if the oldest has expired, the buffer is half full, or a flush or a write is waiting.
class Buffered final : public Mapping {
 public:
  Buffered(Clock& clock, Member& disk, const ArrayTuning& tuning);

  // A write with `fua` bypasses the buffer.
  void perform(const Access& access, Done done) override;

  // Calls `done` once the buffer has been written out and the disk's own cache has been flushed.
  void flush(Done done);
  // Drops the buffered writes, as when the node fails.
  void forget();
  Bytes unwritten() const { return to_bytes(dirty_.length() + writing_); }

 private:
  struct Waiting {
    Extent extent;
    Done done;
  };

  Run run_at(Lba /*lba*/) const override { return all_of(disk_); }
  void go_on();
  void admit();
  bool should_write() const;
  void write_next();

  Clock& clock_;
  Member& disk_;
  const ArrayTuning& tuning_;
  ExtentSet dirty_;
  // When the oldest write that no sweep has yet covered arrived.
  std::optional<Instant> dirty_since_;
  bool expired_ = false;  // The present sweep goes on to the end.
  Lba cursor_;
  Sectors writing_;
  int writes_ = 0;
  int reads_ = 0;
  Instant last_read_;
  std::deque<Waiting> waiting_;  // Writes that wait for room in the buffer.
  std::vector<Done> flushes_;
  Timer timer_;
};

}  // namespace prostore::arrays
