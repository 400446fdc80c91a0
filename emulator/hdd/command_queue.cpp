#include "emulator/hdd/command_queue.h"

#include <cstdlib>
#include <limits>

namespace prostore {

void CommandQueue::add(Request& request, Instant ready) {
  commands_.push_back({&request, ready, mechanics_.geometry().locate(request.extent.start)});
}

Duration CommandQueue::cost(const Command& command, Instant now) const {
  const Request& request = *command.request;
  const Duration credit = scaled(now - command.ready, firmware_.queue_ageing);
  if (request.op == Op::kRead && !request.fua && reader_.continues_at(request.extent.start)) {
    return -credit;
  }
  const Instant start = std::max(now, command.ready);
  return start - now + mechanics_.positioning_time(command.location, request.op, start) - credit;
}

// Lower is sooner, and equals go in arrival order.
std::int64_t CommandQueue::rank(const Command& command, Instant now) const {
  switch (firmware_.queue_policy) {
    case QueuePolicy::kFcfs:
      return 0;
    case QueuePolicy::kSstf:
      return std::abs(command.location.track.cylinder - mechanics_.head().cylinder);
    case QueuePolicy::kCLook: {
      const Sectors ahead = command.request->extent.start - mechanics_.last_sector();
      return (ahead > Sectors{} ? ahead : ahead + to_sectors(kLargestSize)).count();
    }
    case QueuePolicy::kSptf:
      break;
  }
  return cost(command, now).count();
}

Candidate CommandQueue::best(Instant now, bool contested) const {
  if (commands_.empty()) {
    return {};
  }
  std::size_t best = 0;
  if (commands_.size() > 1 && firmware_.queue_policy != QueuePolicy::kFcfs) {
    std::int64_t lowest = std::numeric_limits<std::int64_t>::max();
    for (std::size_t index = 0; index < commands_.size(); ++index) {
      if (const std::int64_t candidate = rank(commands_[index], now); candidate < lowest) {
        lowest = candidate;
        best = index;
      }
    }
  }
  return {best, contested ? cost(commands_[best], now) : Duration{}};
}

CommandQueue::Command CommandQueue::take(Candidate candidate) {
  const Command command = commands_[candidate.index];
  commands_.erase(commands_.begin() + static_cast<std::ptrdiff_t>(candidate.index));
  return command;
}

}  // namespace prostore
