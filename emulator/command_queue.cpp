#include "emulator/command_queue.h"

namespace prostore {

void CommandQueue::add(Request& request, Instant ready) {
  commands_.push_back({&request, ready, mechanics_.geometry().locate(request.extent.start)});
}

Duration CommandQueue::cost(const Command& command, Instant now) const {
  const Request& request = *command.request;
  const Duration credit = scaled(now - command.ready, firmware_.queue_ageing);
  if (request.op == Op::kRead && !request.force_media &&
      reader_.continues_at(request.extent.start)) {
    return -credit;
  }
  const Instant start = std::max(now, command.ready);
  return start - now + mechanics_.positioning_time(command.location, request.op, start) - credit;
}

Candidate CommandQueue::best(Instant now) const {
  const std::size_t considered = firmware_.queue_policy == QueuePolicy::kFcfs
                                     ? std::min<std::size_t>(commands_.size(), 1)
                                     : commands_.size();
  Candidate best;
  for (std::size_t index = 0; index < considered; ++index) {
    if (const Duration candidate = cost(commands_[index], now); candidate < best.cost) {
      best = {index, candidate};
    }
  }
  return best;
}

CommandQueue::Command CommandQueue::take(Candidate candidate) {
  const Command command = commands_[candidate.index];
  commands_.erase(commands_.begin() + static_cast<std::ptrdiff_t>(candidate.index));
  return command;
}

}  // namespace prostore
