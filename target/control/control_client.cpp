#include "target/control/control_client.h"

#include <fmt/format.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>
#include <nlohmann/json.hpp>

#include "core/error.h"
#include "os/unix_socket.h"

namespace prostore {
namespace {

constexpr Duration kAnswerTimeout = 10s;

FileDescriptor connect_to_server(const std::filesystem::path& path) {
  FileDescriptor socket = connect_unix(path);
  if (!socket) {
    throw Failure(
        fmt::format("cannot reach a server at {}: {}; {}", path.string(), std::strerror(errno),
                    errno == EACCES ? "run this as the user who started it"
                                    : "start `prostore serve`, or give its --control path"));
  }
  return socket;
}

bool is_error(const Json& error) {
  return error.contains("code") && error.contains("message") && error["message"].is_string();
}

Json parse_message(const std::string& line) {
  Json message = Json::parse(line, nullptr, false);
  if (!message.is_object() || (message.contains("error") && !is_error(message["error"]))) {
    throw Failure("the answer is not JSON-RPC; check that the path is prostore's control socket");
  }
  if (message.contains("error")) {
    const std::string text = message["error"]["message"];
    if (message["error"]["code"] == rpc::kInvalidParams) {
      throw InputError(text);
    }
    throw Failure(text);
  }
  return message;
}

}  // namespace

ControlClient::ControlClient(const std::filesystem::path& path)
    : socket_(connect_to_server(path)), input_(socket_.get()) {}

Json ControlClient::call(const std::string& method, const Json& parameters) {
  const Json request = {{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", parameters}};
  const std::string line = request.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
  // If this fails, the server has hung up, and may have said why.
  send(socket_.get(), line.data(), line.size(), MSG_NOSIGNAL);
  while (const auto reply = input_.wait_for_line(kAnswerTimeout)) {
    if (Json message = parse_message(*reply); message.contains("result")) {
      return std::move(message["result"]);
    }
  }
  throw Failure("the server did not answer; check that it is still running");
}

Json ControlClient::next_notification() {
  const auto line = input_.next();
  return line ? parse_message(*line).value("params", Json::object()) : Json();
}

}  // namespace prostore
