#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "emulator/hdd/mechanics.h"

namespace prostore {

// Writes that the drive has acknowledged, and not yet *destaged*, that is, written in their place
// on the media. An entry is *volatile* until it has been destaged or appended to the drive's log. A
// logged entry survives a power loss, but keeps its room until it is destaged.
//
// No method's cost grows faster than the logarithm of the number of entries, for each entry that it
// changes.
class WriteCache {
 public:
  // Numbers are handed out in order. An entry takes one when it is made, and another whenever it
  // becomes volatile again. A flush waits for the volatile entries whose number is below its mark.
  using Mark = std::uint64_t;

  struct Choice {
    Mark entry = 0;
    Duration cost = Duration::max();  // The time until the head could start to write it.
  };
  struct Destage {
    Extent extent;
    Instant ready;  // When its data has crossed the bus.
  };
  struct Append {
    int writes = 0;
    Sectors length;
  };

  WriteCache(const Firmware& firmware, const Mechanics& mechanics)
      : firmware_(firmware), mechanics_(mechanics) {}

  int entries() const { return static_cast<int>(waiting_.size()) + (destaging_.empty() ? 0 : 1); }
  int volatile_entries() const {
    return std::min(static_cast<int>(volatile_.size()) + writing_.entries, entries());
  }
  bool holds(Extent extent) const;
  double fill() const;

  // An empty cache has room for anything.
  bool has_room_for(Extent extent) const;
  // Gives whether `add` would make an entry, and not join an existing one.
  bool needs_entry(Extent extent) const { return !entry_to_join(extent); }
  void add(const Request& write, Instant ready);
  // Forgets every entry that has never been logged, except the one that is being destaged.
  void lose_power();

  Mark mark() const { return next_number_; }
  // Decides how each volatile entry before `mark` will be made durable. A small one waits for the
  // log, if the drive has one, and any other becomes *due* to be destaged.
  void prepare_flush(Mark mark);
  bool is_durable_before(Mark mark) const;
  // If an entry has passed its deadline, makes due all those that are halfway to theirs.
  void expire(Instant now);
  bool has_due() const { return !due_.empty(); }
  bool has_to_log() const { return !to_log_.empty(); }

  // Gives the entry with the least positioning time among those nearest to the head. While any
  // entries are due, it looks at those alone. The cost is the highest if none is waiting.
  Choice best(Instant now) const;

  // These two start the head's work. Only one may run at a time, and `finish_writing` ends it.
  Destage start_destage(Choice choice);
  Append start_append();
  void finish_writing();

 private:
  // A set of writes that a power loss would take back.
  struct Volatile {
    Mark since = 0;
    int entries = 0;
    Sectors length;
    std::vector<Unwritten> writes;

    void hold(const Unwritten& write);
  };
  struct Entry {
    Extent extent;
    Instant ready;
    Location location;
    Volatile unlogged;  // It has no entries once everything is logged.
    bool was_logged = false;
  };
  using Place = std::pair<Lba, Mark>;
  using ByPlace = std::map<Place, const Entry*>;

  std::optional<Mark> entry_to_join(Extent extent) const;
  void make_volatile(Mark number, const Request& write);
  void make_due(Mark number);
  void start_writing(Volatile& unlogged);
  void remove(Mark number);

  const Firmware& firmware_;
  const Mechanics& mechanics_;
  std::map<Mark, Entry> waiting_;  // By the number that each was made with, so oldest first.
  ByPlace by_place_;
  ByPlace due_;
  // These two lead from `Volatile::since` to the entry. The second is a part of the first.
  std::map<Mark, Mark> volatile_;
  std::map<Mark, Mark> to_log_;
  Extent destaging_;
  Volatile writing_;  // What the head is making durable now.
  Bytes used_;
  Mark next_number_ = 0;
  Mark prepared_ = 0;  // `prepare_flush` and `expire` have dealt with the numbers below these.
  Mark expired_ = 0;
};

}  // namespace prostore
