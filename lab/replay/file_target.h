#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "lab/replay/read_buffers.h"
#include "lab/replay/target.h"
#include "os/aligned_buffer.h"
#include "os/direct_file.h"

struct io_context;

namespace prostore::replay {

// Replays to a file or a block device, through libaio with O_DIRECT. One background thread waits
// for completions and timestamps them. Another performs trims, which libaio does not support.
class FileTarget final : public Target {
 public:
  // Reads beyond this limit wait inside the target, as they would in the kernel's queue.
  static constexpr Bytes kMostBytesBeingRead = 256_MiB;

  // Opens `path` for up to `depth` outstanding commands. Throws InputError or Failure.
  FileTarget(const std::filesystem::path& path, DirectFile::Access access, int depth);
  FileTarget(const FileTarget&) = delete;
  FileTarget& operator=(const FileTarget&) = delete;
  ~FileTarget() override;

  TargetShape shape() const override;
  Instant now() override { return Instant(std::chrono::steady_clock::now().time_since_epoch()); }
  void submit(std::span<Io* const> batch) override;
  void collect(Instant deadline, std::vector<Io*>& completed) override;

  bool read_only() const { return file_.read_only; }
  // Returns true for a file with blocks that were never written. Reads of those never reach the
  // storage.
  bool has_holes() const;

 private:
  bool find_buffer(Io& io);
  void start(std::span<Io* const> batch);
  void reap();
  void do_trims();
  void deliver(Io& io, int error);

  DirectFile file_;
  bool can_discard_;
  ReadBuffers incoming_{kMostBytesBeingRead, Io::kLongestTransfer};
  std::deque<Io*> unbuffered_;  // Reads that wait for room in `incoming_`, oldest first.
  std::vector<Io*> ready_;
  AlignedBuffer outgoing_{Io::kLongestTransfer};
  std::unique_ptr<io_context, int (*)(io_context*)> context_;

  std::mutex mutex_;
  std::condition_variable on_delivery_;
  std::vector<Io*> delivered_;
  std::atomic<bool> any_delivered_ = false;  // So that polling takes no lock.
  std::condition_variable on_trim_;
  std::deque<Io*> trims_;
  std::atomic<bool> ending_ = false;
  std::thread reaper_;
  std::thread trimmer_;
};

}  // namespace prostore::replay
