#include "emulator/array/fast/chain.h"

#include "emulator/array/shape.h"

namespace prostore::arrays {
namespace {

std::unique_ptr<Log> make_log(Member& tail, const ArrayConfig& config) {
  if (config.kind != ArrayKind::kFast) {
    return nullptr;
  }
  const Bytes size = log_size_of(config, *tail.device().identity().capacity);
  return std::make_unique<Log>(tail, to_sectors(size), to_sectors(config.segment_size));
}

}  // namespace

Chain::Chain(Clock& clock, Members& members, int first, const ArrayConfig& config,
             const ArrayTuning& tuning)
    : clock_(clock),
      tuning_(tuning),
      head_(clock, members[first + kHead], tuning),
      middle_(clock, members[first + kMiddle], tuning),
      log_(make_log(members[first + kTail], config)),
      nodes_(std::make_unique<Replicas>(std::vector<Space*>{
          &head_, &middle_, log_ ? static_cast<Space*>(log_.get()) : &members[first + kTail]})),
      router_(clock, *nodes_, log_ != nullptr, tuning,
              [&disk = members[first].device()] { return disk.queue_depth(); }),
      hop_timer_(clock, [this] { end_first_hop(); }) {}

void Chain::write(Lba start, std::span<const std::byte> data) {
  held_.add({start, to_sectors(size_of(data))});
  nodes_->write(start, data);
}

void Chain::discard(Extent extent) {
  held_.erase(extent);
  nodes_->discard(extent);
}

void Chain::preload(Extent extent) {
  held_.add(extent);
  nodes_->note_write(extent);
  if (log_) {
    log_->preload(extent);
  }
}

void Chain::perform(const Access& access, Done done) {
  if (access.op == Op::kRead) {
    start_read(access, std::move(done));
    return;
  }
  if (access.op == Op::kDiscard) {
    nodes_->perform(access, std::move(done));
    return;
  }
  held_.add(access.extent);
  nodes_->note_write(access.extent);
  router_.begin_own_work(kTail);
  pass_on(writes_.insert(writes_.end(), {access, {std::move(done)}}));
}

void Chain::start_read(const Access& read, Done done) {
  std::vector<Write*> overlapping;
  for (Write& write : writes_) {
    if (!write.access.extent.intersection(read.extent).empty()) {
      overlapping.push_back(&write);
    }
  }
  if (overlapping.empty()) {
    router_.submit(read, std::move(done));
    return;
  }
  ++held_reads_;
  const Done release = after(overlapping.size(),
                             [this, read, done = std::move(done)] { router_.submit(read, done); });
  for (Write* write : overlapping) {
    write->waiters.push_back(release);
  }
}

int Chain::first_alive_from(int node) const {
  while (node < kChainLength && nodes_->use(node) == Replicas::Use::kOff) {
    ++node;
  }
  return node;
}

// Gives the last node that has all of the data. Writes are made durable there, even while a spare
// further down the chain is being filled.
int Chain::last_whole() const {
  int node = kTail;
  while (node > kHead && !nodes_->is_current(node, ExtentSet::kEverywhere)) {
    --node;
  }
  return node;
}

void Chain::pass_on(Writes::iterator write) {
  int node = first_alive_from(write->next_node);
  // If the rest of the chain has failed meanwhile, the write goes back to a live node to be made
  // durable.
  node = node == kChainLength ? first_alive_from(kHead) : node;
  write->next_node = node + 1;
  Access access = write->access;
  access.fua = node >= last_whole();
  const bool last = first_alive_from(node + 1) == kChainLength;
  nodes_->space(node).perform(access, [this, write, last] {
    if (last) {
      finish(write);
    } else {
      hops_.emplace(clock_.now() + tuning_.hop, write);
      hop_timer_.start_at(hops_.begin()->first);
    }
  });
}

void Chain::end_first_hop() {
  const auto hop = hops_.extract(hops_.begin());
  if (!hops_.empty()) {
    hop_timer_.start_at(hops_.begin()->first);
  }
  pass_on(hop.mapped());
}

void Chain::finish(Writes::iterator write) {
  const std::vector<Done> waiters = std::move(write->waiters);
  writes_.erase(write);
  router_.end_own_work(kTail);
  for (const Done& waiter : waiters) {
    waiter();
  }
}

void Chain::flush(const Done& done) {
  if (const int node = last_whole(); node == kTail) {
    done();
  } else {
    buffer_of(node).flush(done);
  }
}

void Chain::lose(int node) {
  nodes_->lose(node, held_);
  if (node != kTail) {
    buffer_of(node).forget();
  } else if (log_) {
    log_->discard(ExtentSet::kEverywhere);
  }
}

// Copies from a node that keeps its sectors in place, and preferably the one that serves scans.
Sectors Chain::restore(int node, const CopyStep& step) {
  nodes_->prefer(node == kMiddle ? kHead : kMiddle);
  return nodes_->restore(node, step);
}

}  // namespace prostore::arrays
