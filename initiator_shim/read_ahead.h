#pragma once

#include <list>
#include <vector>

#include "initiator_shim/block_link.h"
#include "initiator_shim/cache_config.h"

namespace prostore {

// Reads ahead of one sequential reader, in the manner of Linux for one open file. A read that
// continues the last one opens a window of four times its size. When the reader enters the newest
// window, the next is loaded, twice as large up to the limit, so the disk stays a window ahead.
// Any other read closes the window.
class ReadAhead {
 public:
  // Brings the extent, or the part of it that is in the LUN, into the cache.
  using Load = std::function<void(Extent, Done)>;
  using Waiters = std::vector<std::function<void()>>;

  ReadAhead(const CacheConfig& config, Load load);

  void on_read(Extent read);
  // Those that are called when a window that overlaps `missing` has arrived or failed. Null if no
  // such window is on its way.
  Waiters* waiters_for(Extent missing);

 private:
  struct Loading {
    Extent window;
    Waiters waiters;
  };

  void open(Extent window);

  Sectors limit_;
  Load load_;
  Lba next_sequential_{-1};
  Extent window_;  // The newest. Empty while reads are not sequential.
  Lba trigger_;    // A read past here loads the next window.
  std::list<Loading> loading_;
};

}  // namespace prostore
