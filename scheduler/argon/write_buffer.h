#pragma once

#include <memory>
#include <variant>

#include "core/clock.h"
#include "core/extent_map.h"
#include "scheduler/argon/own_requests.h"
#include "scheduler/stream.h"

namespace prostore {

// Acknowledges writes early, and later submits them in ascending order, merged with their
// neighbours (Argon 4.3). Each stream has its own buffer, so it never waits for room behind another
// stream.
class WriteBuffer {
 public:
  using Accept = std::function<void(Request&)>;

  WriteBuffer(Clock& clock, OwnRequests& requests, Accept accept);

  // Buffers the write and calls `accept` for it: inside this call if there is room, and otherwise
  // later. A stream's data is written out when it reaches `batch`, and at most two batches are
  // held.
  void add(const Stream& stream, Request& write, Bytes batch);
  // Passes the request on when all writes accepted so far for the LUN have completed, which may be
  // inside this call.
  void pass_on_when_written(int lun, Request& request);

  Bytes held() const { return held_; }

 private:
  struct Batch {
    int writes = 0;
    Bytes size;
    // Requests that wait for this batch. The last batch that a request waits for passes it on.
    std::vector<std::shared_ptr<Request*>> followers;
  };
  struct Buffer {
    const Stream* stream = nullptr;
    Bytes batch;
    ExtentMap<std::monostate> dirty;
    // The writes that were merged into `dirty`.
    std::vector<std::pair<Extent, Unwritten>> accepted;
    Bytes dirty_size;
    Instant dirty_since;
    std::list<Batch> writing;
    std::deque<Request*> without_room;
  };

  void admit(Buffer& buffer);
  void write_out(Buffer& buffer);
  void on_written(Buffer& buffer, std::list<Batch>::iterator batch);
  void write_old_data();

  Clock& clock_;
  OwnRequests& requests_;
  Accept accept_;
  ByStream<Buffer> buffers_;
  Bytes held_;
  Timer ageing_;
};

}  // namespace prostore
