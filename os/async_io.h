#pragma once

#include <deque>
#include <functional>
#include <list>
#include <span>
#include <system_error>

#include "os/event_loop.h"

struct io_context;

namespace prostore {

// Creates a kernel AIO context for `capacity` operations. The caller must free it with
// `io_destroy`. Throws Failure.
io_context* make_aio_context(int capacity);

// Runs Linux's asynchronous I/O (libaio) in an event loop. It is asynchronous only for descriptors
// that were opened with O_DIRECT, whose buffers, offsets and sizes must be aligned.
//
// Operations finish in any order. Each calls its `done` once, from the loop and never from inside
// the call that started it, and its buffer must stay alive until then. A transfer either moves all
// of its bytes or fails: a short transfer is continued, and reaching the end of the file is EIO.
class AsyncIo {
 public:
  using Done = std::function<void(std::error_code)>;
  // A write with `kOnMedia` completes only once it is durable (RWF_DSYNC).
  enum class Durability { kCached, kOnMedia };

  // The kernel gets up to `capacity` operations at once, and the rest wait here. Throws Failure.
  AsyncIo(EventLoop& loop, int capacity);
  AsyncIo(const AsyncIo&) = delete;
  AsyncIo& operator=(const AsyncIo&) = delete;
  // Waits for the operations that the kernel has, and drops the queued ones. Calls no `done`.
  ~AsyncIo();

  void read(int fd, Bytes offset, std::span<std::byte> data, Done done);
  void write(int fd, Bytes offset, std::span<const std::byte> data, Durability durability,
             Done done);
  // Makes the writes that have finished durable, as fdatasync does.
  void sync(int fd, Done done);

 private:
  struct Operation;
  struct Destroy {
    void operator()(io_context* context) const;
  };

  void start(Operation operation);
  void submit_waiting();
  void reap();
  void on_result(Operation& operation, std::int64_t result);
  void finish(Operation& operation, int error);

  int capacity_;
  int in_kernel_ = 0;
  std::list<Operation> operations_;
  std::deque<Operation*> waiting_;
  std::deque<std::pair<Operation*, int>> refused_;  // Rejected by io_submit, each with its errno.
  FileDescriptor ready_;
  Watch watch_;
  Timer retry_timer_;
  std::unique_ptr<io_context, Destroy> context_;
};

}  // namespace prostore
