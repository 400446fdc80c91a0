#pragma once

#include <memory>
#include <variant>

#include "core/clock.h"
#include "core/extent_map.h"
#include "scheduler/argon/own_requests.h"
#include "scheduler/stream.h"

namespace prostore {

// Takes writes at once, and sends them on in ascending order and joined with their neighbours
// (Argon 4.3). Each stream has room of its own, so it waits for nobody else's writes.
class WriteBuffer {
 public:
  using Accept = std::function<void(Request&)>;

  WriteBuffer(Clock& clock, OwnRequests& requests, Accept accept);

  // Gathers up to `batch` before it writes, and holds twice that.
  void add(const Stream& stream, Request& write, Bytes batch);
  // Passes the request on once all that the LUN has accepted so far is written.
  void pass_on_when_written(int lun, Request& request);

  Bytes held() const { return held_; }

 private:
  struct Batch {
    int writes = 0;
    Bytes size;
    std::vector<std::shared_ptr<Request*>> followers;  // The last to let go passes it on.
  };
  struct Buffer {
    const Stream* stream = nullptr;
    Bytes batch;
    ExtentMap<std::monostate> dirty;
    std::vector<std::pair<Extent, Unwritten>> accepted;  // Into `dirty`.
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
