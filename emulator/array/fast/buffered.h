#pragma once

#include <deque>

#include "core/clock.h"
#include "emulator/array/config.h"
#include "emulator/array/mapping.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// FAST's conventional layout (3.3): sectors stay in place, and writes wait in the node's memory.
// They go out in ascending sweeps while the disk has no reads; beside reads only when the oldest
// has expired or the buffer is half full.
class Buffered final : public Mapping {
 public:
  Buffered(Clock& clock, Member& disk, const ArrayTuning& tuning);

  // A write with `fua` passes the buffer by.
  void perform(const Access& access, Done done) override;

  // Waits until the buffer is empty, and then for the disk's own cache.
  void flush(Done done);
  // The node has failed, and its memory with it.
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
  std::optional<Instant> dirty_since_;  // Of what no sweep has yet set out for.
  bool expired_ = false;                // The present sweep goes on to the end.
  Lba cursor_;
  Sectors writing_;
  int writes_ = 0;
  int reads_ = 0;
  Instant last_read_;
  std::deque<Waiting> waiting_;  // For room.
  std::vector<Done> flushes_;
  Timer timer_;
};

}  // namespace prostore::arrays
