#include "lab/replay/link_target.h"

namespace prostore::replay {

LinkTarget::LinkTarget(Clock& clock, BlockLink& link)
    : link_(link),
      alarm_(clock, [] {}),
      incoming_(Io::kLongestTransfer.count()),
      outgoing_(Io::kLongestTransfer.count()) {
  fill_with_noise(outgoing_);
}

TargetShape LinkTarget::shape() const {
  return {link_.lun().size, link_.lun().block_size, link_.lun().can_discard};
}

void LinkTarget::submit(std::span<Io* const> batch) {
  for (Io* io : batch) {
    const auto done = [this, io](std::error_code error) {
      io->completed = now();
      io->error = error;
      completed_.push_back(io);
    };
    const std::size_t size = io->extent.bytes().count();
    if (io->op == Op::kWrite) {
      link_.write(io->extent.start, std::span(outgoing_).first(size), Cause::kDemand, done);
    } else if (io->op == Op::kFlush) {
      link_.flush(done);
    } else if (io->op == Op::kDiscard && size > 0) {
      link_.discard(io->extent, done);
    } else {
      link_.read(io->extent.start, std::span(incoming_).first(size), Cause::kDemand, done);
    }
  }
  poll();  // A live link sends from its event loop.
}

void LinkTarget::collect(Instant deadline, std::vector<Io*>& completed) {
  if (completed_.empty() && deadline > now()) {
    alarm_.start_at(deadline);
    run_until([this] { return !completed_.empty() || !alarm_.running(); });
    alarm_.cancel();
  } else if (completed_.empty()) {
    poll();
  }
  completed.insert(completed.end(), completed_.begin(), completed_.end());
  completed_.clear();
}

}  // namespace prostore::replay
