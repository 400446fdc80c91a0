#pragma once

#include <queue>

#include "core/clock.h"
#include "initiator_shim/cache.h"
#include "lab/sim/clients/access.h"
#include "lab/sim/clients/addresses.h"

namespace prostore {

// What a client reads and writes through: a cache, or a bare link. Either may be live or simulated,
// and must outlive the path.
struct DataPath {
  static DataPath through(Cache& cache);
  static DataPath through(BlockLink& link);

  Bytes size;
  std::function<void(const Access&, std::span<std::byte>, Done)> start;
};

// Makes a workload's requests. The same seed gives the same addresses and operations in the same
// order, whatever the disk. Once it is destroyed with requests outstanding, the clock must not run.
class SyntheticClient {
 public:
  // Throws InputError. Running the clock throws Failure if a request fails.
  SyntheticClient(Clock& clock, DataPath path, const Workload& workload, std::uint64_t seed,
                  AccessHooks hooks = {});

  // No request arrives at this time or later.
  void stop_at(Instant end);
  bool finished() const { return outstanding_ == 0 && !timer_.running(); }

 private:
  void schedule();
  void issue();
  void start(const Access& access);
  void on_done(Access access);
  void release_thread(const Access& access);
  void start_batch(Instant time);
  void arrive_at(Instant time);
  bool between_batches() const;
  Duration spaced(double mean_nanoseconds);

  Clock& clock_;
  DataPath path_;
  Workload workload_;
  AccessHooks hooks_;
  Random operations_;
  Random gaps_;
  Addresses addresses_;
  // The data is never examined, so all requests share these buffers. Reads have their own, so that
  // writes never carry zeros: on a live disk, a lost write of zeros could not be detected.
  std::vector<std::byte> incoming_;
  std::vector<std::byte> outgoing_;

  // The coming arrivals whose times are known: the next of an open loop, and one for each free
  // thread of a closed loop.
  std::priority_queue<Instant, std::vector<Instant>, std::greater<>> arrivals_;
  Instant batch_start_;
  Instant end_ = Instant::max();
  std::int64_t issued_ = 0;
  std::int64_t written_ = 0;
  int outstanding_ = 0;
  Instant first_;
  Timer timer_;
};

}  // namespace prostore
