#pragma once

#include <list>
#include <vector>

#include "initiator_shim/bidder.h"
#include "initiator_shim/block_link.h"
#include "initiator_shim/cache_config.h"

namespace prostore {

// Reads ahead of one sequential reader, in the manner of Linux for one open file. A read that
// continues the last one opens a window of four times its size. When the reader enters the newest
// window, the next is loaded, twice as large up to the limit, so the disk stays a window ahead.
// Any other read closes the window. Under a price the limit is higher or lower (CA-NFS 2.2).
class ReadAhead {
 public:
  // Brings the extent, or the part of it that is in the LUN, into the cache.
  using Load = std::function<void(Extent, Done)>;
  using Waiters = std::vector<std::function<void()>>;

  ReadAhead(const CacheConfig& config, Load load);

  // The part of a read that lies in the windows opened so far.
  Extent foreseen(Extent read) const;
  void on_read(Extent read, Pace pace);
  // Those that are called when a window that overlaps `missing` has arrived or failed. Null if no
  // such window is on its way.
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
  Extent window_;  // The newest. Empty while reads are not sequential.
  Lba run_start_;  // Of the first window.
  Lba trigger_;    // A read past here loads the next window.
  std::list<Loading> loading_;
};

}  // namespace prostore
