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

// Sends the signal channel's commands through the kernel's own session, with SG_IO. That call
// blocks, so polls, reports and copies have a thread each. A report then waits behind neither of
// the others, and reports arrive in order.
class SgTransport final : public ScsiTransport {
 public:
  // The most places that it takes in the device's queue.
  static constexpr int kLanes = 3;
  // Does the ioctl, on any thread, and gives zero or an errno.
  using Ioctl = std::function<int(sg_io_hdr&)>;

  SgTransport(EventLoop& loop, Ioctl ioctl);
  SgTransport(const SgTransport&) = delete;
  SgTransport& operator=(const SgTransport&) = delete;
  // Sends the reports that wait, and waits for the commands in flight, which cannot be recalled.
  // None gets a reply, and their buffers are left alone.
  ~SgTransport() override;

  void submit(ScsiCommand command, Reply reply) override;

  // Of the latest poll that has ended.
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
  std::mutex mutex_;  // For all below.
  bool stopping_ = false;
  std::deque<Job> finished_;
  std::array<Lane, kLanes> lanes_;
};

}  // namespace prostore
