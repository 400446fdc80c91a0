#include "os/async_io.h"

#include <libaio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/uio.h>

#include <array>
#include <cerrno>

namespace prostore {
namespace {

// How long to wait after EAGAIN, which means that the kernel is short of resources for now.
constexpr Duration kRetryDelay = 1ms;

}  // namespace

io_context* make_aio_context(int capacity) {
  io_context* context = nullptr;
  if (const int result = io_setup(capacity, &context); result < 0) {
    errno = -result;
    throw_system_failure(
        "cannot set up asynchronous I/O (the kernel needs CONFIG_AIO, and room in fs.aio-max-nr)");
  }
  return context;
}

struct AsyncIo::Operation {
  iocb block{};  // For what is left to do.
  Done done;
  std::list<Operation>::iterator place;
};

void AsyncIo::Destroy::operator()(io_context* context) const { io_destroy(context); }

AsyncIo::AsyncIo(EventLoop& loop, int capacity)
    : capacity_(capacity),
      ready_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "cannot make an eventfd")),
      watch_(loop, ready_.get(), EPOLLIN, [this](std::uint32_t /*events*/) { reap(); }),
      retry_timer_(loop.clock(), [this] { submit_waiting(); }),
      context_(make_aio_context(capacity)) {}

AsyncIo::~AsyncIo() = default;

void AsyncIo::read(int fd, Bytes offset, std::span<std::byte> data, Done done) {
  Operation operation{.done = std::move(done)};
  io_prep_pread(&operation.block, fd, data.data(), data.size(), offset.count());
  start(std::move(operation));
}

void AsyncIo::write(int fd, Bytes offset, std::span<const std::byte> data, Durability durability,
                    Done done) {
  Operation operation{.done = std::move(done)};
  io_prep_pwrite(&operation.block, fd, const_cast<std::byte*>(data.data()), data.size(),
                 offset.count());
  operation.block.aio_rw_flags = durability == Durability::kOnMedia ? RWF_DSYNC : 0;
  start(std::move(operation));
}

void AsyncIo::sync(int fd, Done done) {
  Operation operation{.done = std::move(done)};
  io_prep_fdsync(&operation.block, fd);
  start(std::move(operation));
}

void AsyncIo::start(Operation operation) {
  const auto place = operations_.insert(operations_.end(), std::move(operation));
  place->place = place;
  place->block.data = &*place;
  io_set_eventfd(&place->block, ready_.get());
  waiting_.push_back(&*place);
  submit_waiting();
}

void AsyncIo::submit_waiting() {
  while (!waiting_.empty() && in_kernel_ < capacity_ && !retry_timer_.running()) {
    iocb* block = &waiting_.front()->block;
    const int result = io_submit(context_.get(), 1, &block);
    if (result == -EAGAIN || result == 0) {
      retry_timer_.start_after(kRetryDelay);
      return;
    }
    if (result < 0) {
      refused_.emplace_back(waiting_.front(), -result);
      eventfd_write(ready_.get(), 1);
    } else {
      ++in_kernel_;
    }
    waiting_.pop_front();
  }
}

// Reaps one batch per call, so that a device that answers at once cannot starve the rest of the
// loop.
void AsyncIo::reap() {
  eventfd_t count = 0;
  eventfd_read(ready_.get(), &count);
  std::array<io_event, 64> events{};
  timespec no_wait{};
  const int found = io_getevents(context_.get(), 0, events.size(), events.data(), &no_wait);
  if (found == std::ssize(events) || found == -EINTR) {
    eventfd_write(ready_.get(), 1);
  }
  for (const io_event& event : std::span(events).first(std::max(found, 0))) {
    --in_kernel_;
    on_result(*static_cast<Operation*>(event.data), static_cast<std::int64_t>(event.res));
  }
  for (const auto& [operation, error] : std::exchange(refused_, {})) {
    finish(*operation, error);
  }
  submit_waiting();
}

void AsyncIo::on_result(Operation& operation, std::int64_t result) {
  io_iocb_common& rest = operation.block.u.c;
  if (result == -EAGAIN || result == -EINTR) {
    waiting_.push_front(&operation);
    retry_timer_.start_after(kRetryDelay);
  } else if (result < 0) {
    finish(operation, static_cast<int>(-result));
  } else if (std::cmp_equal(result, rest.nbytes)) {
    finish(operation, 0);
  } else if (result == 0) {
    finish(operation, EIO);
  } else {
    rest.buf = static_cast<std::byte*>(rest.buf) + result;
    rest.nbytes -= result;
    rest.offset += result;
    waiting_.push_front(&operation);
  }
}

void AsyncIo::finish(Operation& operation, int error) {
  const Done done = std::move(operation.done);
  operations_.erase(operation.place);
  done(error == 0 ? std::error_code() : std::error_code(error, std::generic_category()));
}

}  // namespace prostore
