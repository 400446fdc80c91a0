#pragma once

#include <list>
#include <vector>

#include "initiator_shim/bidder.h"
#include "initiator_shim/block_link.h"
#include "initiator_shim/cache_config.h"

namespace prostore {

// Reads ahead of one sequential reader, as Linux does for one open file. A read that continues the
// previous one opens a window of four times its size. When the reader enters the newest window, the
// next one is loaded, twice as large up to a limit, so the disk stays a window ahead. Any other
// read closes the window. While a price is in force, the limit is raised if the bid wins and
// lowered if it loses (CA-NFS 2.2).
class ReadAhead {
 public:
  // Brings the extent, or the part of it that is in the LUN, into the cache.
  using Load = std::function<void(Extent, Done)>;
  using Waiters = std::vector<std::function<void()>>;

  ReadAhead(const CacheConfig& config, Load load);

  // Returns the part of `read` that the windows of the current sequential run cover.
  Extent foreseen(Extent read) const;
  // Records a read, and starts to load any window that it triggers.
  void on_read(Extent read, Pace pace);
  // If a window that overlaps `missing` is being loaded, returns its list of callbacks, to which
  // the caller may add. They run when the load completes or fails. Otherwise returns null.
  Waiters* waiters_for(Extent missing);

 private:
  struct Loading {
    Extent window;
    Waiters waiters;
  };

  Sectors limit_at(Pace pace) const;
  void open(Extent window);

  Bytes ordinary_limit_;
  Bytes room_;
  Load load_;
  Lba next_sequential_{-1};
  Extent window_;  // The newest window. Empty while reads are not sequential.
  Lba run_start_;  // The start of the first window of this sequential run.
  Lba trigger_;    // A read past here loads the next window.
  std::list<Loading> loading_;
};

}  // namespace prostore
