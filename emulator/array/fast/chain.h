#pragma once

#include <list>
#include <map>

#include "emulator/array/fast/buffered.h"
#include "emulator/array/fast/log.h"
#include "emulator/array/fast/read_router.h"
#include "emulator/array/member.h"

namespace prostore::arrays {

// One of FAST's replication groups (3.2, 3.3). A write passes from node to node, and is done when
// the last one that is alive has it on the media. A read waits for earlier writes that overlap it.
// The baseline's tail keeps its sectors in place, and not in a log.
class Chain final : public Mapping {
 public:
  // Uses the three members that start at index `first`.
  Chain(Clock& clock, Members& members, int first, const ArrayConfig& config,
        const ArrayTuning& tuning);

  void write(Lba start, std::span<const std::byte> data) override;
  void discard(Extent extent) override;
  void perform(const Access& access, Done done) override;
  Extent track_at(Lba lba) const override { return head_.track_at(lba); }

  // Marks the extent as holding data, as though it had been written long ago. This takes no time.
  void preload(Extent extent);
  // Calls `done` when acknowledged writes are durable. That is at once, unless the tail has failed
  // and is not yet rebuilt.
  void flush(const Done& done);

  // These do for a node of the chain what Layout's methods of the same names do for a member.
  void lose(int node);
  void replace(int node) { nodes_->set_use(node, Replicas::Use::kReadWrite); }
  Sectors restore(int node, const CopyStep& step);
  Sectors missing(int node) const { return nodes_->stale(node); }
  Lba owner_of(int node, Lba lba) const {
    return node == kTail && log_ ? log_->owner_of(lba) : lba;
  }

  const ReadRouter::Counters& reads() const { return router_.counters(); }
  std::int64_t held_reads() const { return held_reads_; }
  Log::Counters log() const { return log_ ? log_->counters() : Log::Counters{}; }
  Bytes buffered() const { return head_.unwritten() + middle_.unwritten(); }

 private:
  struct Write {
    Access access;
    // The write's own callback, and then those of the reads that wait for it.
    std::vector<Done> waiters;
    int next_node = kHead;
  };
  using Writes = std::list<Write>;

  Run run_at(Lba /*lba*/) const override { return all_of(*nodes_); }
  Buffered& buffer_of(int node) { return node == kHead ? head_ : middle_; }
  int first_alive_from(int node) const;
  int last_whole() const;
  void start_read(const Access& read, Done done);
  void pass_on(Writes::iterator write);
  void finish(Writes::iterator write);
  void end_first_hop();

  Clock& clock_;
  const ArrayTuning& tuning_;
  Buffered head_;
  Buffered middle_;
  std::unique_ptr<Log> log_;
  std::unique_ptr<Replicas> nodes_;
  ReadRouter router_;
  ExtentSet held_;
  Writes writes_;
  std::multimap<Instant, Writes::iterator> hops_;  // By when each reaches its next node.
  Timer hop_timer_;
  std::int64_t held_reads_ = 0;
};

}  // namespace prostore::arrays
