#pragma once

#include <array>

#include "scheduler/argon/read_cache.h"
#include "scheduler/argon/write_buffer.h"

namespace prostore {

// Argon's cache, in front of its scheduler: it serves hits, prefetches for sequential readers and
// gathers writes, each within the stream's own partition and disk time. Like the rest of the engine
// it holds no data, and decides only when requests complete.
class ServerCache {
 public:
  using Finish = std::function<void(Request&)>;

  struct Counters {
    std::int64_t hits = 0;  // These count demand reads. A read that waits for a prefetch is a miss.
    std::int64_t misses = 0;
    Bytes prefetched;
  };

  // The cache sends requests to the scheduler through `submit`. It calls `finish`, from a timer,
  // for each client request that it answers itself.
  ServerCache(Clock& clock, const ArgonConfig& config, AccessCost drive, OwnRequests::Submit submit,
              Finish finish);

  // A disabled cache forgets its read data and passes requests on. Flushes and FUA reads still wait
  // for the writes that it holds.
  void set_enabled(bool enabled);
  bool in_use() const { return enabled_ || writes_.held() > Bytes{}; }

  // Answers the request from the cache, or passes it to the scheduler now or later. A prefetch
  // stays within `lun`, the extent of the request's LUN.
  void submit(const Stream& stream, Request& request, Extent lun);
  // Call when the device completes a client's request that the cache passed on.
  void on_complete(const Stream& stream, const Request& request);

  int own_requests() const { return requests_.outstanding(); }
  Bytes unwritten() const { return writes_.held(); }
  double unwritten_share() const {
    return double(unwritten().count()) / double(std::max(config_.cache, kPageSize).count());
  }
  Bytes held_by(const Stream& stream) const { return reads_.held_by(stream); }
  Counters counters(const Stream& stream) const;

 private:
  // Consecutive reads. A stream has a few, since a client may read several files at once.
  struct Run {
    Lba next{-1};
    int count = 0;
    Bytes size;
  };
  struct State {
    std::array<Run, 4> runs;  // The latest first.
    Bytes last_long_run;
    Counters counters;
  };
  struct Prefetch {
    Lba end;
    std::vector<std::pair<const Stream*, Request*>> readers;
  };

  Run continue_run(const Stream& stream, Extent extent);
  void read(const Stream& stream, Request& request, Run run, Extent lun);
  bool serve_or_await(const Stream& stream, Request& request);
  void prefetch(const Stream& stream, Extent extent);
  void on_prefetched(const Stream& stream, Extent extent);
  void finish_soon(Request& request);
  void finish_ready();

  const ArgonConfig& config_;
  AccessCost drive_;
  Finish finish_;
  bool enabled_ = false;
  OwnRequests requests_;
  ReadCache reads_;
  WriteBuffer writes_;
  ByStream<State> states_;
  std::map<Lba, Prefetch> prefetches_;
  std::vector<Request*> ready_;
  Timer ready_timer_;
};

}  // namespace prostore
