#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "emulator/hdd/command_queue.h"
#include "emulator/hdd/mechanics.h"

namespace prostore {

// Writes that the drive has acknowledged and not yet put on the media. They leave in the order of
// least positioning time, whatever the command queue's policy.
class WriteCache {
 public:
  // Entries are numbered as they are made. A mark is the next number at some moment, so a flush
  // waits for the entries numbered below its mark.
  using Mark = std::uint64_t;

  struct Entry {
    Extent extent;
    Instant ready;  // When its data has crossed the bus.
    Location location;
    Mark number;
    std::vector<Unwritten> writes;

    void hold(const Unwritten& write);
  };

  WriteCache(const Firmware& firmware, const Mechanics& mechanics)
      : firmware_(firmware), mechanics_(mechanics) {}

  int entries() const { return static_cast<int>(waiting_.size()) + (destaging_ ? 1 : 0); }
  bool holds(Extent extent) const;
  double fill() const;

  // An empty cache has room for anything.
  bool has_room_for(Extent extent) const;
  void add(const Request& write, Instant ready);
  // Forgets every entry except the one that is being written to the media.
  void drop_entries();

  Mark mark() const { return next_number_; }
  bool is_clean_before(Mark mark) const;

  // Gives the entry before `mark` with the least positioning time. Its cost is the highest if none
  // exists.
  Candidate best(Instant now, Mark mark) const;
  // Starts to destage the entry, that is, to write it to the media. It keeps its room until
  // `finish_destage`. Only one destage may run at a time.
  const Entry& start_destage(Candidate candidate);
  void finish_destage();

 private:
  const Firmware& firmware_;
  const Mechanics& mechanics_;
  std::vector<Entry> waiting_;  // Oldest first.
  std::optional<Entry> destaging_;
  Bytes used_;
  Mark next_number_ = 0;
};

}  // namespace prostore
