#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "initiator_shim/scsi/transport.h"
#include "os/event_loop.h"

struct sg_io_hdr;

namespace prostore {

// Sends the signal channel's commands through the kernel's own iSCSI session, with SG_IO. That
// ioctl blocks, so polls, reports and copies each have a thread, called a lane. Reports therefore
// never wait behind a poll or a copy, and they arrive in order.
class SgTransport final : public ScsiTransport {
 public:
  // The most commands that this transport has in the device's queue at once.
  static constexpr int kLanes = 3;
  // Performs the SG_IO ioctl, and returns zero or an errno. Several threads call it at once.
  using Ioctl = std::function<int(sg_io_hdr&)>;

  SgTransport(EventLoop& loop, Ioctl ioctl);
  SgTransport(const SgTransport&) = delete;
  SgTransport& operator=(const SgTransport&) = delete;
  // Sends the queued reports, and waits for the commands in flight, which cannot be cancelled. It
  // runs no reply callback, and touches none of the callers' buffers.
  ~SgTransport() override;

  void submit(ScsiCommand command, Reply reply) override;

  // The result of the most recently completed poll.
  std::error_code poll_error() const { return poll_error_; }

 private:
  struct Job {
    ScsiCommand command;
    Reply reply;
    std::vector<std::byte> data;  // The threads touch no buffer of the caller's.
    std::error_code error;
    Bytes received;
  };
  struct Lane {
    std::deque<Job> waiting;
    std::condition_variable wake;
    std::thread thread;
  };

  void run(Lane& lane);
  void execute(Job& job) const;
  void collect();

  Ioctl ioctl_;
  FileDescriptor finished_event_;
  Watch watch_;
  std::error_code poll_error_;
  std::mutex mutex_;  // Guards all the members below.
  bool stopping_ = false;
  std::deque<Job> finished_;
  std::array<Lane, kLanes> lanes_;
};

}  // namespace prostore
