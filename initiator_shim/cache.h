#pragma once

#include <deque>
#include <optional>

#include "initiator_shim/pushed_pages.h"
#include "initiator_shim/read_ahead.h"
#include "initiator_shim/shim_disk.h"
#include "initiator_shim/write_back.h"

namespace prostore {

struct CacheCounters {
  std::int64_t read_hits = 0;
  std::int64_t read_misses = 0;     // Includes reads that found pushed data out of date.
  std::int64_t blocked_writes = 0;  // Writes that found the cache full of dirty data.
};

// A client's write-back cache of one LUN.
//
// Like a page cache, it does not notice when other clients overwrite sectors that it has read or
// written. Pushed sectors are different: the first read of one asks the disk whether it is still
// current. A PUSH therefore never makes a read return older data than it otherwise would.
class Cache final : public ShimDisk {
 public:
  Cache(Clock& clock, const CacheConfig& config, BlockLink& link);

  const LunInfo& lun() const override { return link_.lun(); }
  void read(Bytes offset, std::span<std::byte> data, Done done) override;
  // Completes once the data is in the cache. While the cache is full of dirty data the write waits,
  // and it fails if write-back fails during that wait.
  void write(Bytes offset, std::span<const std::byte> data, Done done) override;
  void sync(Done done) override;
  void on_cache_lost() override;
  bool has_lost_data() const override { return durability_.has_lost_data(); }
  bool needs_sync() const override { return unwritten() > Bytes{} || !durability_.all_flushed(); }
  Bytes unwritten() const override { return write_back_.held(); }

  void prefetch(Extent extent, Stamp stamp, Handled done) override;
  void pull(std::optional<Extent> range, Sectors limit, int max_writes, Handled done) override {
    write_back_.pull(range, limit, max_writes, std::move(done));
  }
  void pull_in_order(Sectors limit, int max_writes, Handled done) override {
    write_back_.pull_in_order(limit, max_writes, std::move(done));
  }
  void drop(Extent extent) override;
  void on_prices(const Prices& prices) override;
  bool lend(Lba start, std::span<std::byte> data) const override;
  std::vector<Extent> dirty_runs() const override { return write_back_.dirty_runs(); }
  std::optional<Duration> expires_in() const override { return write_back_.expires_in(); }
  bool is_filling() const override { return write_back_.held() > config_.dirty_limit() / 2; }
  ShimTraits traits() const override {
    return {.checks_pushes = true, .lends = true, .lists_dirty = true};
  }
  Sectors dirty() const override { return write_back_.dirty(); }
  void on_change(std::function<void()> listener) override { on_change_ = std::move(listener); }

  // The longest time that any data has waited to reach the disk, including data that still waits.
  Duration longest_dirty() const { return write_back_.longest_dirty(); }
  // The memory that the cached pages take. It can exceed the capacity while pages cannot be
  // evicted.
  Bytes size() const { return pages_.size(); }
  const CacheCounters& counters() const { return counters_; }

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

  // `push` is the stamp of the PUSH that asked for the data, or none for any other read.
  void load(Extent extent, std::optional<Stamp> push, Done done);
  void read_in(Extent extent, std::optional<Stamp> push, Done done);
  void install(Extent extent, std::span<const std::byte> data, Stamp stamp);
  void fetch(Bytes offset, std::span<std::byte> data, Done done);
  void start_write(Write write);
  void store(const Write& write);
  void discard_pages(Extent extent, Done done) override;
  void advance_discard();
  void on_pace_changed();
  void resume(std::error_code write_error);

  CacheConfig config_;
  BlockLink& link_;
  PageTable pages_;
  PushedPages pushed_;
  Bidder bidder_;
  Durability durability_;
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
