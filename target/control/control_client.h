#pragma once

#include <filesystem>
#include <string>

#include "os/file_descriptor.h"
#include "os/line_reader.h"
#include "target/control/json_rpc.h"

namespace prostore {

// A blocking client of the control socket. A mistake in a request throws InputError, and any other
// trouble Failure.
class ControlClient {
 public:
  explicit ControlClient(const std::filesystem::path& path);

  Json call(const std::string& method, const Json& parameters);

  // For a stream: readable when `receive` has something to read.
  int fd() const { return socket_.get(); }
  // Reads once; false when the server has stopped.
  bool receive() { return input_.fill(); }
  // The parameters of a notification that has been read; null when there are no more.
  Json next_notification();

 private:
  FileDescriptor socket_;
  LineReader input_;
};

}  // namespace prostore
