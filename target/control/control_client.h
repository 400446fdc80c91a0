#pragma once

#include <filesystem>
#include <string>

#include "os/file_descriptor.h"
#include "os/line_reader.h"
#include "target/control/json_rpc.h"

namespace prostore {

// A blocking client of the control socket. Its methods throw InputError if the server rejects a
// request's parameters, and Failure for any other trouble.
class ControlClient {
 public:
  explicit ControlClient(const std::filesystem::path& path);

  // Sends a request and gives its result. Notifications that arrive before the result are dropped.
  Json call(const std::string& method, const Json& parameters);

  // Gives the descriptor to poll for notifications. Call `receive` when it is readable.
  int fd() const { return socket_.get(); }
  // Reads from the socket once. Gives false when the server has closed the connection.
  bool receive() { return input_.fill(); }
  // Gives the parameters of the next notification that `receive` has read, or null if none is left.
  Json next_notification();

 private:
  FileDescriptor socket_;
  LineReader input_;
};

}  // namespace prostore
