#pragma once

#include <vector>

#include "emulator/hdd/mechanics.h"
#include "emulator/hdd/media_reader.h"

namespace prostore {

// The entry that a queue would serve next, with a cost to compare against another queue's entry.
struct Candidate {
  std::size_t index = 0;
  Duration cost = Duration::max();  // Lower is better.
};

// The commands that wait for the head, and the order in which they get it.
class CommandQueue {
 public:
  struct Command {
    Request* request;
    Instant ready;  // When the controller has done its part.
    Location location;
  };

  CommandQueue(const Firmware& firmware, const Mechanics& mechanics, const MediaReader& reader)
      : firmware_(firmware), mechanics_(mechanics), reader_(reader) {}

  bool empty() const { return commands_.empty(); }
  void add(Request& request, Instant ready);

  // Gives the command that the queue policy chooses, or the highest cost if the queue is empty. If
  // `contested`, a cached write also wants the head, and the cost is the command's positioning time
  // less a credit for its wait. Otherwise the cost is zero.
  Candidate best(Instant now, bool contested) const;
  // These two describe the command that arrived first. The queue must not be empty.
  Instant waiting_since() const { return commands_.front().ready; }
  static Candidate oldest() { return {0, Duration{}}; }
  Command take(Candidate candidate);

 private:
  std::int64_t rank(const Command& command, Instant now) const;
  Duration cost(const Command& command, Instant now) const;

  const Firmware& firmware_;
  const Mechanics& mechanics_;
  const MediaReader& reader_;
  std::vector<Command> commands_;  // In arrival order.
};

}  // namespace prostore
