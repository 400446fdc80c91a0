#pragma once

#include <deque>

#include "core/extent_map.h"
#include "core/extent_set.h"
#include "emulator/array/fast/segments.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// FAST's log layout (3.3): every write is appended, and an index finds the newest copy. Writes that
// wait for the disk go out together. When few segments are free, a cleaner moves what is live in
// the emptiest one to the end.
//
// Only `perform` appends. Bytes that arrive before it wait in the node's memory.
class Log final : public Space {
 public:
  struct Counters {
    Sectors appended;  // For clients and rebuilds.
    Sectors moved;     // By the cleaner.
    std::int64_t cleaned_segments = 0;
  };

  // The caller must never store more in the log than `capacity_of` allows.
  Log(Member& disk, Sectors length, Sectors segment_length)
      : disk_(disk), segments_(length, segment_length) {}

  void read(Lba start, std::span<std::byte> data) override;
  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override;
  bool blank(Extent extent) override;
  // A write is done when it is on the media.
  void perform(const Access& access, Done done) override;
  Extent track_at(Lba /*lba*/) const override { return {}; }

  // Appends the extent without taking disk time, as though it had been written long ago.
  void preload(Extent extent);
  // Gives the logical sector that is stored at `lba` on the disk, or the one appended last if none
  // is.
  Lba owner_of(Lba lba) const;
  const Counters& counters() const { return counters_; }

 private:
  struct Waiting {
    Extent rest;
    Done done;  // Null for a preload.
  };

  template <class Visit>
  void for_each_place(Extent extent, const Visit& visit) const {
    index_.for_each(extent, [&](Extent part, Sectors shift) {
      visit(part, Extent{part.start + shift, part.length});
    });
  }

  void go_on();
  void admit();
  Extent append(Extent extent, bool timed);
  void commit();
  void clean();
  void empty_out(Extent segment);

  Member& disk_;
  Segments segments_;
  ExtentMap<Sectors> index_;   // How far from its address each sector lies on the disk.
  ExtentMap<Sectors> owners_;  // The same distances, by place on the disk.
  Lba last_appended_;
  RamStore early_bytes_;  // Bytes that were written and that `perform` has not yet appended.
  ExtentSet early_;
  std::deque<Waiting> waiting_;  // Writes that wait for room in the log.
  Batch unwritten_;
  std::vector<Done> after_commit_;
  int commits_ = 0;  // Under way.
  bool cleaning_ = false;
  Counters counters_;
};

}  // namespace prostore::arrays
