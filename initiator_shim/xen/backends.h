#pragma once

#include <map>

#include "initiator_shim/xen/protocol.h"
#include "initiator_shim/xen/xenstore.h"
#include "os/block_device.h"
#include "os/event_loop.h"

namespace prostore::xen {

// Follows the virtual disks that blkback serves from one disk or its partitions, and keeps a
// channel in xenstore for each while it lives.
class Backends {
 public:
  struct Listener {
    std::function<void(Vbd, Extent)> on_add;
    std::function<void(Vbd)> on_remove;
    // `written` is what blkback has counted since the last signal.
    std::function<void(Vbd, const std::string& text, Sectors written)> on_report;
  };

  // Throws Failure.
  Backends(EventLoop& loop, const Xenstore& store, BlockDevice disk, Listener listener);
  Backends(const Backends&) = delete;
  Backends& operator=(const Backends&) = delete;
  ~Backends();

  // As for GuestLink. Both ignore a disk that has gone.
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
