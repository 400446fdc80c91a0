#include "lab/replay/file_target.h"

#include <fcntl.h>
#include <libaio.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>

#include "os/async_io.h"
#include "os/block_device.h"
#include "os/signals.h"

namespace prostore::replay {
namespace {

constexpr std::size_t kCommandsInACall = 64;
// The longest that the reaper thread waits before it checks whether it should end.
constexpr Duration kReaperPatience = 20ms;

bool takes_trims(const std::filesystem::path& path, const DirectFile& file) {
  if (file.is_block_device) {
    return BlockDevice::at(path).whole_disk().attribute("queue/discard_max_bytes") != "0";
  }
  // Test by punching a hole beyond the end of the file, which changes nothing.
  return !file.read_only &&
         fallocate(file.descriptor.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                   (file.size.round_up(1_MiB) + 1_MiB).count(), kPageSize.count()) == 0;
}

}  // namespace

FileTarget::FileTarget(const std::filesystem::path& path, DirectFile::Access access, int depth)
    : file_(DirectFile::open(path, access)),
      can_discard_(takes_trims(path, file_)),
      context_(make_aio_context(depth), io_destroy) {
  fill_with_noise(outgoing_.bytes());
  reaper_ = start_quiet_thread([this] { reap(); });
  trimmer_ = start_quiet_thread([this] { do_trims(); });
}

FileTarget::~FileTarget() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  on_trim_.notify_one();
  trimmer_.join();
  reaper_.join();
}

TargetShape FileTarget::shape() const {
  return {file_.size.round_down(file_.block_size), file_.block_size, can_discard_};
}

bool FileTarget::has_holes() const {
  return !file_.is_block_device && Bytes{lseek(file_.descriptor.get(), 0, SEEK_HOLE)} < file_.size;
}

void FileTarget::submit(std::span<Io* const> batch) {
  ready_.clear();
  for (Io* io : batch) {
    if (io->op != Op::kRead || (unbuffered_.empty() && find_buffer(*io))) {
      ready_.push_back(io);
    } else {
      unbuffered_.push_back(io);
    }
  }
  start(ready_);
}

bool FileTarget::find_buffer(Io& io) {
  const auto buffer = incoming_.take(io.extent.bytes());
  io.buffer = buffer.value_or(std::span<std::byte>());
  return buffer.has_value();
}

void FileTarget::start(std::span<Io* const> batch) {
  // These can live on the stack, since the kernel copies them during io_submit.
  std::array<iocb, kCommandsInACall> blocks;
  std::array<iocb*, kCommandsInACall> waiting;
  const int fd = file_.descriptor.get();
  while (!batch.empty()) {
    std::size_t count = 0;
    for (; count < blocks.size() && !batch.empty(); batch = batch.subspan(1)) {
      Io& io = *batch.front();
      const std::int64_t size = io.extent.bytes().count();
      const std::int64_t offset = io.extent.start.offset().count();
      iocb& block = blocks[count];
      if (io.op == Op::kDiscard) {
        const std::lock_guard lock(mutex_);
        trims_.push_back(&io);
        on_trim_.notify_one();
        continue;
      }
      if (io.op == Op::kRead) {
        io_prep_pread(&block, fd, io.buffer.data(), size, offset);
      } else if (io.op == Op::kWrite) {
        io_prep_pwrite(&block, fd, outgoing_.bytes().data(), size, offset);
      } else {
        io_prep_fdsync(&block, fd);
      }
      block.data = &io;
      waiting[count++] = &block;
    }
    for (std::size_t sent = 0; sent < count;) {
      const int taken = io_submit(context_.get(), std::int64_t(count - sent), &waiting[sent]);
      if (taken > 0) {
        sent += taken;
      } else if (taken == 0 || taken == -EAGAIN || taken == -EINTR) {
        std::this_thread::yield();
      } else {
        deliver(*static_cast<Io*>(waiting[sent++]->data), -taken);
      }
    }
  }
}

void FileTarget::collect(Instant deadline, std::vector<Io*>& completed) {
  if (!any_delivered_ && deadline <= now()) {
    return;
  }
  std::unique_lock lock(mutex_);
  on_delivery_.wait_until(lock, std::chrono::steady_clock::time_point(deadline.time_since_epoch()),
                          [this] { return !delivered_.empty(); });
  const std::size_t earlier = completed.size();
  completed.insert(completed.end(), delivered_.begin(), delivered_.end());
  delivered_.clear();
  any_delivered_ = false;
  lock.unlock();

  for (const Io* io : std::span(completed).subspan(earlier)) {
    if (io->op == Op::kRead) {
      incoming_.give_back(io->buffer);
    }
  }
  ready_.clear();
  for (; !unbuffered_.empty() && find_buffer(*unbuffered_.front()); unbuffered_.pop_front()) {
    ready_.push_back(unbuffered_.front());
  }
  start(ready_);
}

void FileTarget::reap() {
  std::array<io_event, kCommandsInACall> events{};
  while (!ending_) {
    timespec patience{.tv_nsec = kReaperPatience.count()};
    const int found = io_getevents(context_.get(), 1, events.size(), events.data(), &patience);
    for (const io_event& event : std::span(events).first(std::max(found, 0))) {
      Io& io = *static_cast<Io*>(event.data);
      const auto result = static_cast<std::int64_t>(event.res);
      // A transfer is short only if the target has shrunk or is full.
      deliver(io, result < 0 ? int(-result) : Bytes{result} < io.extent.bytes() ? EIO : 0);
    }
  }
}

void FileTarget::do_trims() {
  std::unique_lock lock(mutex_);
  while (true) {
    on_trim_.wait(lock, [this] { return ending_ || !trims_.empty(); });
    if (ending_) {
      return;
    }
    Io& io = *trims_.front();
    trims_.pop_front();
    lock.unlock();
    const std::array range{io.extent.start.offset().count(), io.extent.bytes().count()};
    const int fd = file_.descriptor.get();
    const int result =
        io.extent.empty() ? 0
        : file_.is_block_device
            ? ioctl(fd, BLKDISCARD, range.data())
            : fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, range[0], range[1]);
    deliver(io, result == 0 ? 0 : errno);
    lock.lock();
  }
}

void FileTarget::deliver(Io& io, int error) {
  io.completed = now();
  io.error = error == 0 ? std::error_code() : std::error_code(error, std::generic_category());
  {
    const std::lock_guard lock(mutex_);
    delivered_.push_back(&io);
  }
  any_delivered_ = true;
  on_delivery_.notify_one();
}

}  // namespace prostore::replay
