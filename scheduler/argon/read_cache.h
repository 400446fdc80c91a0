#pragma once

#include <list>
#include <map>

#include "core/clock.h"
#include "scheduler/argon/config.h"
#include "scheduler/stream.h"

namespace prostore {

// Which sectors the server's cache holds (Argon 3.4, 4.4). Each stream has a partition that evicts
// its own least recently used data. A partition grows past its share only into room that no other
// wants, and gives that back first.
class ReadCache {
 public:
  ReadCache(const Clock& clock, const ArgonConfig& config) : clock_(clock), config_(config) {}

  // Whether it holds all of `extent`, which then counts as used.
  bool use(Extent extent);
  void add(const Stream& stream, Extent extent);
  void clear();

  // The stream is reading or writing. By workload, a sequential one gets room only for `wanted`.
  void on_access(const Stream& stream, bool sequential, Bytes wanted);
  Bytes share_of(const Stream& stream) { return share(partition_of(stream)); }
  Bytes held_by(const Stream& stream) const;

 private:
  struct Partition {
    std::list<Lba> order;  // Its runs, least recently used first.
    Bytes size;
    bool active = false;
    Instant last_access;
    double sequential = 0;  // A moving share of its accesses.
    bool scans = false;
  };
  struct Run {
    Lba end;
    Partition* owner;
    std::list<Lba>::iterator place;
  };

  Partition& partition_of(const Stream& stream);
  void classify(Partition& partition, bool active, bool scans);
  Bytes share(const Partition& partition) const;
  Partition& victim(Partition& grower);
  void evict_from(Partition& partition);

  const Clock& clock_;
  const ArgonConfig& config_;
  std::map<Lba, Run> runs_;
  Bytes size_;
  ByStream<Partition> partitions_;
  Partition common_;               // Without partitioning.
  std::list<Partition*> holders_;  // Those with data; the next to be looked at is first.
  std::list<Partition*> active_;
  int scanners_ = 0;
  Bytes scan_room_;
};

}  // namespace prostore
