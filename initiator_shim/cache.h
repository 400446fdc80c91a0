#pragma once

#include <deque>
#include <optional>

#include "initiator_shim/read_ahead.h"
#include "initiator_shim/write_back.h"

namespace prostore {

struct CacheCounters {
  std::int64_t read_hits = 0;
  std::int64_t read_misses = 0;
};

// A client's write-back cache of one LUN. It makes no system calls. Offsets and sizes need no
// alignment, but must lie inside the LUN. Any number of operations may be in flight; buffers live
// until `done` is called, which for a hit is before the call returns.
//
// Like a page cache, it does not see what other clients write to sectors that it holds.
class Cache {
 public:
  Cache(Clock& clock, const CacheConfig& config, BlockLink& link);

  const LunInfo& lun() const { return link_.lun(); }

  void read(Bytes offset, std::span<std::byte> data, Done done);
  // Waits while the cache is full of dirty data, and fails if that cannot be written.
  void write(Bytes offset, std::span<const std::byte> data, Done done);
  // The bytes read as zeros afterwards. Needs `lun().can_discard`.
  void discard(Bytes offset, Bytes size, Done done);
  // Makes the writes that have completed durable.
  void sync(Done done);

  // For signals. Each gives the sectors that it dealt with.
  void prefetch(Extent extent, WriteBack::Pulled done);
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, WriteBack::Pulled done) {
    write_back_.pull(range, limit, max_writes, std::move(done));
  }

  Sectors dirty() const { return write_back_.dirty(); }
  Bytes unwritten() const { return write_back_.held(); }
  Bytes size() const { return pages_.size(); }
  const CacheCounters& counters() const { return counters_; }
  // `listener` hears whenever `dirty` may have changed, and must not call back in.
  void on_change(std::function<void()> listener) { on_change_ = std::move(listener); }

 private:
  struct Write {
    Bytes offset;
    std::span<const std::byte> data;
    Done done;
  };
  struct Discard {
    Extent extent;
    Done done;
    bool sent = false;
  };

  Extent whole_lun() const { return {Lba{}, to_sectors(lun().size)}; }
  void load(Extent extent, Cause cause, Done done);
  void fetch(Bytes offset, std::span<std::byte> data, Done done);
  void install(Extent extent, std::span<const std::byte> data);
  void start_write(Write write);
  void store(const Write& write);
  void discard_pages(Extent extent, Done done);
  void advance_discard();
  void resume(std::error_code write_error);

  CacheConfig config_;
  BlockLink& link_;
  PageTable pages_;
  WriteBack write_back_;
  ReadAhead read_ahead_;
  int loads_in_flight_ = 0;
  std::deque<Write> throttled_;
  // A discard runs alone, so that nothing in flight can bring the old data back.
  std::optional<Discard> discard_;
  std::deque<std::function<void()>> behind_discard_;
  CacheCounters counters_;
  std::function<void()> on_change_ = [] {};
};

}  // namespace prostore
