#pragma once

#include <list>
#include <vector>

#include "initiator_shim/bidder.h"
#include "initiator_shim/block_link.h"
#include "initiator_shim/cache_config.h"

namespace prostore {

// Reads ahead of each sequential reader, as Linux does for each open file. A read that continues a
// recent one opens a window of four times its size. When the reader enters its newest window, the
// next one is loaded, twice as large up to a limit, so the disk stays a window ahead. While a price
// is in force, the limit is raised if the bid wins and lowered if it loses (CA-NFS 2.2).
class ReadAhead {
 public:
  // Brings the extent, or the part of it that is in the LUN, into the cache.
  using Load = std::function<void(Extent, Done)>;
  using Waiters = std::vector<std::function<void()>>;

  ReadAhead(const CacheConfig& config, Load load);

  // Returns the part of `read` that the windows of its stream cover.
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

  struct Stream {
    Lba next;                    // Where the latest read ended.
    Extent window;               // The newest window.
    Lba start;                   // The start of the first window.
    std::int64_t last_read = 0;  // The number of its latest read.
    Lba trigger;                 // A read past here loads the next window.
  };

  Stream* stream_for(Extent read);
  Sectors limit_at(Pace pace) const;
  void open(Extent window);

  Bytes ordinary_limit_;
  Bytes room_;
  Load load_;
  std::int64_t reads_ = 0;
  // Both have the most recently used last. Random reads fill only the second, so they end no
  // stream.
  std::vector<Stream> streams_;
  std::vector<Lba> lone_ends_;  // Where the latest reads ended that continued no other.
  std::list<Loading> loading_;
};

}  // namespace prostore
