#pragma once

#include <sys/epoll.h>

#include <optional>
#include <span>
#include <vector>

#include "os/event_loop.h"
#include "target/module/tgt_iscsi_abi.h"

namespace prostore {

// Buffers the output of one of tgtd's connections. Before version 1.0.89, tgtd retries a full
// socket in a loop, and serves nobody meanwhile. So this queues what the socket has no room for,
// and keeps tgtd from sending more until that has gone. It holds about one PDU at most.
class SendQueue {
 public:
  // `tcp` has tgtd's own functions.
  SendQueue(EventLoop& loop, const tgt::Transport& tcp, tgt::Connection& connection)
      : loop_(loop), tcp_(tcp), connection_(connection) {}

  // Behaves like write(2), but never fails with EAGAIN.
  ssize_t write(std::span<std::byte> data);
  // Sets the epoll events that tgtd hears of. EPOLLOUT is withheld while anything is queued.
  void watch(int events);
  // Says whether tgtd has more to send, and the client has taken nothing since the last call.
  bool is_stuck();
  // Drops what is unsent, for a connection that is closing.
  void clear();

 private:
  void send_more();

  EventLoop& loop_;
  const tgt::Transport& tcp_;
  tgt::Connection& connection_;
  int events_ = EPOLLIN | EPOLLOUT;
  std::vector<std::byte> queued_;
  std::size_t sent_ = 0;
  bool has_sent_ = false;      // Since `is_stuck` was last called.
  int in_socket_ = 0;          // What the socket held then.
  std::optional<Watch> room_;  // Waits for room in the socket while anything is queued.
};

}  // namespace prostore
