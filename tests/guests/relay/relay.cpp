// Usage: guest_relay PORT
// Joins one connection of a guest, which QEMU gives as standard input, to 127.0.0.1:PORT. QEMU's
// own forwarding carries only one connection in its life, so a guest could not log in twice.
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "os/file_descriptor.h"

namespace prostore {
namespace {

// Fails harmlessly where QEMU gives a Unix socket.
void turn_on(int socket, int option) {
  const int on = 1;
  setsockopt(socket, IPPROTO_TCP, option, &on, sizeof on);
}

// One way of the connection. It never blocks, so a full socket cannot hold up the other way.
class Direction {
 public:
  Direction(int from, int to) : from_(from), to_(to) { turn_on(to, TCP_NODELAY); }

  pollfd awaited() const {
    return unsent_.empty() ? pollfd{.fd = from_, .events = POLLIN}
                           : pollfd{.fd = to_, .events = POLLOUT};
  }

  // False when either end has closed.
  bool advance() {
    if (!unsent_.empty()) {
      const ssize_t size = send(to_, unsent_.data(), unsent_.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
      unsent_ = unsent_.subspan(size > 0 ? size : 0);
      return size > 0;
    }
    const ssize_t size = recv(from_, buffer_.data(), buffer_.size(), MSG_DONTWAIT);
    // QEMU's end waits for each acknowledgement, and a delayed one stalls a write for 40 ms.
    turn_on(from_, TCP_QUICKACK);
    unsent_ = std::span(buffer_).first(size > 0 ? size : 0);
    return size > 0;
  }

 private:
  int from_;
  int to_;
  std::vector<char> buffer_ = std::vector<char>(256 << 10);
  std::span<char> unsent_;
};

// Silent, because standard error is the guest's connection too.
int relay(std::uint16_t port) {
  const FileDescriptor target(socket(AF_INET, SOCK_STREAM, 0));
  const sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  if (connect(target.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    return 1;
  }
  Direction out(STDIN_FILENO, target.get());
  Direction back(target.get(), STDIN_FILENO);
  while (true) {
    std::array ends = {out.awaited(), back.awaited()};
    poll(ends.data(), ends.size(), -1);
    if ((ends[0].revents != 0 && !out.advance()) || (ends[1].revents != 0 && !back.advance())) {
      return 0;
    }
  }
}

}  // namespace
}  // namespace prostore

int main(int argc, char** argv) {
  return argc == 2 ? prostore::relay(static_cast<std::uint16_t>(std::stoi(argv[1]))) : 2;
}
