#pragma once

#include <vector>

#include "emulator/hdd/mechanics.h"
#include "emulator/hdd/media_reader.h"

namespace prostore {

// An entry of a queue, and how strongly the queue would like the head next.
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

  // The policy's choice. If a cached write has `contested` the head, the cost is the command's
  // positioning time less a credit for having waited.
  Candidate best(Instant now, bool contested) const;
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
