#include "target/module/send_queue.h"

#include <sys/socket.h>

#include <cerrno>

namespace prostore {

ssize_t SendQueue::write(std::span<std::byte> data) {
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
  if (sent < 0) {
    shutdown(socket, SHUT_RDWR);  // So that tgtd finds the connection broken, and closes it.
  } else if (sent_ += sent; sent_ < queued_.size()) {
    return;
  }
  clear();
  watch(events_);
}

}  // namespace prostore
