#pragma once

#include <deque>
#include <functional>
#include <list>
#include <span>
#include <system_error>

#include "os/event_loop.h"

struct io_context;

namespace prostore {

// For `io_destroy` to end. Throws Failure.
io_context* make_aio_context(int capacity);

// Linux's asynchronous I/O (libaio) in an event loop. It is asynchronous only for descriptors that
// were opened with O_DIRECT, and their buffers, offsets and sizes must be aligned.
//
// Operations finish in any order. Each calls its `done` once, from the loop and never from inside
// the call that started it; its buffer must last until then. A transfer moves all of its bytes or
// fails: the rest of a short one is asked for again, and the end of the file is EIO.
class AsyncIo {
 public:
  using Done = std::function<void(std::error_code)>;
  enum class Durability { kCached, kOnMedia };

  // The kernel gets up to `capacity` operations at once, and the rest wait here. Throws Failure.
  AsyncIo(EventLoop& loop, int capacity);
  AsyncIo(const AsyncIo&) = delete;
  AsyncIo& operator=(const AsyncIo&) = delete;
  // Waits for what the kernel has, and calls no `done`.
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
  std::deque<std::pair<Operation*, int>> refused_;  // With errno.
  FileDescriptor ready_;
  Watch watch_;
  Timer retry_timer_;
  std::unique_ptr<io_context, Destroy> context_;
};

}  // namespace prostore
