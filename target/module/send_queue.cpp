#include "target/module/send_queue.h"

#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <cerrno>
#include <utility>

namespace prostore {

ssize_t SendQueue::write(std::span<std::byte> data) {
  has_sent_ = true;
  if (!room_) {
    const ssize_t sent = tcp_.write(&connection_, data.data(), data.size());
    if (sent >= 0 || errno != EAGAIN) {
      return sent;
    }
    room_.emplace(loop_, tgt::socket_of(connection_), EPOLLOUT,
                  [this](std::uint32_t /*events*/) { send_more(); });
    watch(events_);
  }
  queued_.insert(queued_.end(), data.begin(), data.end());
  return std::ssize(data);
}

void SendQueue::watch(int events) {
  events_ = events;
  tcp_.watch(&connection_, room_ ? events & ~static_cast<int>(EPOLLOUT) : events);
}

bool SendQueue::is_stuck() {
  if (std::exchange(has_sent_, false) || ((events_ & EPOLLOUT) == 0 && !room_)) {
    return false;
  }
  const int before = in_socket_;
  ioctl(tgt::socket_of(connection_), SIOCOUTQ, &in_socket_);
  return in_socket_ > 0 && in_socket_ == before;
}

void SendQueue::clear() {
  room_.reset();
  queued_ = std::vector<std::byte>();
  sent_ = 0;
}

void SendQueue::send_more() {
  const int socket = tgt::socket_of(connection_);
  const ssize_t sent = send(socket, &queued_[sent_], queued_.size() - sent_, MSG_NOSIGNAL);
  if (sent < 0 && (errno == EAGAIN || errno == EINTR)) {
    return;
  }
  has_sent_ = true;
  if (sent < 0) {
    shutdown(socket, SHUT_RDWR);  // So that tgtd finds the connection broken, and closes it.
  } else if (sent_ += sent; sent_ < queued_.size()) {
    return;
  }
  clear();
  watch(events_);
}

}  // namespace prostore
