#pragma once

#include <functional>
#include <thread>
#include <vector>

#include "core/store.h"
#include "os/event_loop.h"

namespace prostore {

// Syncs a store on another thread, so that one client's flush does not stop the emulated disk for
// the others. Requests that arrive during a sync share the next one.
class StoreSyncer {
 public:
  using Done = std::function<void(IoStatus)>;

  StoreSyncer(EventLoop& loop, Store& store);
  ~StoreSyncer();

  // Calls `done` on the loop with the status of a sync that started no earlier than this call. kOk
  // means that everything written before the call is durable.
  void sync(Done done);

 private:
  void start_next();
  void on_synced();

  Store& store_;
  FileDescriptor finished_;
  Watch watch_;
  std::vector<Done> syncing_;
  std::vector<Done> waiting_;
  std::thread thread_;
  IoStatus status_ = IoStatus::kOk;  // The thread owns this until it is joined.
};

}  // namespace prostore
