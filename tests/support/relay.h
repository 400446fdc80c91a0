#pragma once

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <mutex>

#include "tests/support/live.h"

namespace prostore {

// Passes one connection at a time on to a LUN's portal on loopback. It can cut the connection, and
// hold up what the client sends, as a broken network does.
class Relay {
 public:
  explicit Relay(const std::string& url)
      : path_(url.substr(url.find('/', 8))),
        to_(address_of(std::stoi(url.substr(url.find(':', 8) + 1)))) {
    socklen_t size = sizeof from_;
    checked(bind(listener_.get(), generic(from_), size), "bind");
    listen(listener_.get(), 1);
    getsockname(listener_.get(), generic(from_), &size);
    thread_ = std::jthread([this](const std::stop_token& stop) {
      while (!stop.stop_requested()) {
        if (const FileDescriptor client = accept_for(10ms)) {
          carry(client, stop);
        }
      }
    });
  }

  // The same LUN, through the relay.
  std::string url() const {
    return "iscsi://127.0.0.1:" + std::to_string(ntohs(from_.sin_port)) + path_;
  }
  int connections() const { return connections_; }
  bool is_connected() const { return is_connected_; }

  // From now until the cut, what the client sends stays here.
  void hold() { holding_ = true; }
  Bytes held() const {
    const std::lock_guard lock(mutex_);
    return size_of(held_);
  }
  // If something is held, the target's end of the connection stays open until `deliver_held`.
  void cut() { cut_ = true; }
  // Sends it on the connection that was cut, and waits for the target to answer or to hang up.
  void deliver_held() {
    const std::lock_guard lock(mutex_);
    send(stranded_.get(), held_.data(), held_.size(), MSG_NOSIGNAL);
    pollfd answer{stranded_.get(), POLLIN, 0};
    poll(&answer, 1, static_cast<int>(kPatience / 1ms));
    shutdown(stranded_.get(), SHUT_WR);
    while (read(stranded_.get(), held_.data(), held_.size()) > 0) {
    }
    stranded_.close();
    held_.clear();
  }

 private:
  static sockaddr_in address_of(int port) {
    return {AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  }
  static sockaddr* generic(sockaddr_in& address) { return reinterpret_cast<sockaddr*>(&address); }
  static FileDescriptor make_socket() {
    FileDescriptor made(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const int on = 1;
    setsockopt(made.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return made;
  }

  FileDescriptor accept_for(Duration time) const {
    pollfd waiting{listener_.get(), POLLIN, 0};
    return FileDescriptor(poll(&waiting, 1, static_cast<int>(time / 1ms)) > 0
                              ? accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC)
                              : -1);
  }

  void carry(const FileDescriptor& client, const std::stop_token& stop) {
    FileDescriptor server = make_socket();
    bool open = connect(server.get(), generic(to_), sizeof to_) == 0;
    cut_ = false;
    is_connected_ = true;
    ++connections_;
    std::array<pollfd, 2> ends{{{client.get(), POLLIN, 0}, {server.get(), POLLIN, 0}}};
    while (open && !cut_ && !stop.stop_requested() && poll(ends.data(), 2, 10) >= 0) {
      open = (ends[0].revents == 0 || pass(client, server, holding_)) &&
             (ends[1].revents == 0 || pass(server, client, false));
    }
    if (holding_.exchange(false)) {
      const std::lock_guard lock(mutex_);
      stranded_ = std::move(server);
    }
    is_connected_ = false;
  }

  // False once either end has closed.
  bool pass(const FileDescriptor& from, const FileDescriptor& to, bool hold) {
    const ssize_t size = read(from.get(), buffer_.data(), buffer_.size());
    if (size > 0 && hold) {
      const std::lock_guard lock(mutex_);
      held_.insert(held_.end(), buffer_.begin(), buffer_.begin() + size);
      return true;
    }
    return size > 0 && send(to.get(), buffer_.data(), size, MSG_NOSIGNAL) == size;
  }

  std::string path_;
  sockaddr_in from_ = address_of(0);
  sockaddr_in to_;
  FileDescriptor listener_ = make_socket();
  Buffer buffer_ = filled(64_KiB, 0);
  std::atomic<bool> cut_ = false;
  std::atomic<bool> holding_ = false;
  std::atomic<bool> is_connected_ = false;
  std::atomic<int> connections_ = 0;
  mutable std::mutex mutex_;  // Guards the next two.
  Buffer held_;
  FileDescriptor stranded_;
  std::jthread thread_;
};

}  // namespace prostore
