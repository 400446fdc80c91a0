#pragma once

#include <filesystem>
#include <list>
#include <optional>
#include <string>

#include "os/event_loop.h"
#include "os/line_reader.h"
#include "os/unix_socket.h"
#include "target/control/json_rpc.h"
#include "target/served_disk.h"

namespace prostore {

// Serves JSON-RPC on the control socket, one message per line. It shares a thread with the disk, so
// it never waits for a client, and answers one message per client in each turn of the loop. It
// stops reading from a client that does not read its answers, and disconnects a client that falls
// far behind a stream of signals.
class ControlServer {
 public:
  static constexpr Bytes kLongestMessage = 64_KiB;
  static constexpr Bytes kLargestBacklog = 4_MiB;
  static constexpr std::size_t kMaxConnections = 64;

  // The disk must send no signals after this is destroyed. Throws InputError or Failure.
  ControlServer(EventLoop& loop, ServedDisk& disk, const std::filesystem::path& path);

  const std::filesystem::path& path() const { return listener_.path(); }

 private:
  struct Connection {
    explicit Connection(FileDescriptor accepted)
        : socket(std::move(accepted)), input(socket.get()) {}

    FileDescriptor socket;
    LineReader input;
    std::optional<Watch> watch;
    std::string output;
    bool watching = false;
    bool input_ended = false;
    bool may_have_line = false;
  };
  using Connections = std::list<Connection>;

  void accept();
  void on_ready(Connections::iterator connection, std::uint32_t events);
  // Answers the connection's next line. Gives false if there is no whole line, or it is too long.
  bool answer_line(Connection& connection);
  // Drops the connection's unanswered requests and queues this error. The connection closes once
  // its output has been sent.
  static void close_with_error(Connection& connection, rpc::ErrorCode code,
                               const std::string& cause);
  void broadcast(const SignalEvent& event);

  EventLoop& loop_;
  ServedDisk& disk_;
  rpc::Methods methods_;
  UnixListener listener_;
  Watch accepting_;
  Connections connections_;
  Connection* caller_ = nullptr;  // Whose request is being answered.
};

}  // namespace prostore
