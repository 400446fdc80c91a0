#include "target/control/control_server.h"

#include <fmt/format.h>
#include <sys/epoll.h>
#include <sys/socket.h>

#include <cerrno>
#include <nlohmann/json.hpp>

#include "engine/statistics.h"
#include "target/control/control_methods.h"

namespace prostore {
namespace {

// Sends what the socket takes now, and removes that from `output`. False if the peer has gone.
bool send_some(const FileDescriptor& socket, std::string& output) {
  if (output.empty()) {
    return true;
  }
  const ssize_t sent = send(socket.get(), output.data(), output.size(), MSG_NOSIGNAL);
  if (sent < 0) {
    return errno == EAGAIN || errno == EINTR;
  }
  output.erase(0, sent);
  return true;
}

}  // namespace

ControlServer::ControlServer(EventLoop& loop, ServedDisk& disk, const std::filesystem::path& path)
    : loop_(loop),
      disk_(disk),
      methods_(control_methods(disk)),
      listener_(path),
      accepting_(loop, listener_.fd(), EPOLLIN, [this](std::uint32_t /*events*/) { accept(); }) {
  methods_["watch"] = {{}, [this](const Json& /*none*/) {
                         caller_->watching = true;
                         return Json{{"watching", true}};
                       }};
  disk.engine().actuator().add_listener([this](const SignalEvent& event) { broadcast(event); });
}

void ControlServer::accept() {
  FileDescriptor socket(accept4(listener_.fd(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  const int fd = socket.get();
  if (!socket) {
    return;
  }
  if (connections_.size() >= kMaxConnections) {
    std::string refusal = rpc::error_message(
        rpc::kFailed, fmt::format("{} control clients are connected; close one", kMaxConnections));
    send_some(socket, refusal += '\n');
    return;
  }
  const auto connection = connections_.emplace(connections_.end(), std::move(socket));
  connection->watch.emplace(loop_, fd, EPOLLIN, [this, connection](std::uint32_t events) {
    on_ready(connection, events);
  });
}

void ControlServer::on_ready(Connections::iterator connection, std::uint32_t events) {
  if (connection->output.empty()) {
    if ((events & EPOLLIN) != 0) {
      connection->input_ended = !connection->input.fill();
    }
    connection->may_have_line = answer_line(*connection);
  }
  // A peer that sent its requests and hung up still has them carried out.
  const bool reachable = send_some(connection->socket, connection->output);
  if (!reachable) {
    connection->output.clear();
  }
  const bool listening = !connection->input_ended;
  const bool streaming = connection->watching && reachable && (events & (EPOLLHUP | EPOLLERR)) == 0;
  if (!connection->output.empty() || connection->may_have_line) {
    connection->watch->set_events(EPOLLOUT);
  } else if (listening || streaming) {
    connection->watch->set_events(listening ? std::uint32_t{EPOLLIN} : 0);
  } else {
    connections_.erase(connection);
  }
}

bool ControlServer::answer_line(Connection& connection) {
  const std::optional<std::string> line = connection.input.next();
  if ((line ? size_of(*line) : connection.input.buffered()) > kLongestMessage) {
    close_with_error(connection, rpc::kInvalidRequest,
                     fmt::format("a message has at most {}", to_text(kLongestMessage)));
    return false;
  }
  if (line && line->find_first_not_of(" \t\r") != std::string::npos) {
    caller_ = &connection;
    if (const auto reply = rpc::answer(*line, methods_)) {
      connection.output += *reply + '\n';
    }
  }
  return line.has_value();
}

void ControlServer::close_with_error(Connection& connection, rpc::ErrorCode code,
                                     const std::string& cause) {
  connection.output += rpc::error_message(code, cause) + '\n';
  connection.input = LineReader(connection.socket.get());
  connection.input_ended = true;
  connection.watching = false;
}

void ControlServer::broadcast(const SignalEvent& event) {
  std::string line;
  for (Connection& connection : connections_) {
    if (!connection.watching) {
      continue;
    }
    if (line.empty()) {
      line = rpc::notification("signal", describe(event, disk_.engine())) + '\n';
    }
    if (size_of(connection.output) > kLargestBacklog) {
      close_with_error(connection, rpc::kFailed, "this client fell too far behind the signals");
    } else {
      connection.output += line;
    }
    connection.watch->set_events(EPOLLOUT);
  }
}

}  // namespace prostore
