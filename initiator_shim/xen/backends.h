#pragma once

#include <map>

#include "initiator_shim/xen/protocol.h"
#include "initiator_shim/xen/xenstore.h"
#include "os/block_device.h"
#include "os/event_loop.h"

namespace prostore::xen {

// Tracks the virtual disks that blkback serves from one disk or its partitions. For each, it keeps
// a channel in xenstore (a signal node and a report node) until the virtual disk goes away.
class Backends {
 public:
  struct Listener {
    std::function<void(Vbd, Extent)> on_add;
    std::function<void(Vbd)> on_remove;
    // `text` is the content of the report node. `written` is how much blkback has seen the DomU
    // write since the last signal.
    std::function<void(Vbd, const std::string& text, Sectors written)> on_report;
  };

  // The listener runs from `loop`. Throws Failure if xenstore cannot be watched.
  Backends(EventLoop& loop, const Xenstore& store, BlockDevice disk, Listener listener);
  Backends(const Backends&) = delete;
  Backends& operator=(const Backends&) = delete;
  // Removes every channel, and calls `on_remove` for each.
  ~Backends();

  // `send` and `listen` behave as in GuestLink, except that they wait for xenstored. Both ignore a
  // virtual disk that has gone.
  void send(Vbd vbd, const std::string& signal);
  void listen(Vbd vbd, bool on) const;

 private:
  struct Channel {
    Extent extent;
    Sectors written_before;
  };

  void on_watches();
  std::map<Vbd, Extent> find_disks() const;
  void review();
  void open(Vbd vbd, Extent extent);
  void close(Vbd vbd);

  const Xenstore& store_;
  BlockDevice disk_;
  Listener listener_;
  std::map<Vbd, Channel> channels_;
  Timer review_timer_;
  Watch watch_;
};

}  // namespace prostore::xen
