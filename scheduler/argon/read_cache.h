#pragma once

#include <list>
#include <map>

#include "core/clock.h"
#include "scheduler/argon/config.h"
#include "scheduler/stream.h"

namespace prostore {

// Records which sectors the server cache holds (Argon 3.4, 4.4). Each stream has a partition, which
// evicts its own least recently used data. A partition can grow past its share only into unused
// room, and is evicted from first when the cache is full.
class ReadCache {
 public:
  ReadCache(const Clock& clock, const ArgonConfig& config) : clock_(clock), config_(config) {}

  // Gives whether all of `extent` is cached. The cached sectors at its start count as recently
  // used.
  bool use(Extent extent);

  // Adds the sectors that are not yet cached to the stream's partition, and evicts to make room.
  void add(const Stream& stream, Extent extent);
  void clear();

  // Notes an access by the stream, which may change the shares. With argon.partition=workload, the
  // share of a mostly sequential stream is at most `wanted`.
  void on_access(const Stream& stream, bool sequential, Bytes wanted);
  Bytes share_of(const Stream& stream) { return share(partition_of(stream)); }
  Bytes held_by(const Stream& stream) const;

 private:
  struct Partition {
    std::list<Lba> order;  // Its runs, least recently used first.
    Bytes size;
    bool active = false;
    Instant last_access;
    double sequential = 0;  // A moving average of the fraction of its accesses that are sequential.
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
  Partition common_;  // All streams use this one if argon.partition is none.
  // The partitions with data, in the order of the search for a victim.
  std::list<Partition*> holders_;
  std::list<Partition*> active_;
  int scanners_ = 0;
  Bytes scan_room_;
};

}  // namespace prostore
