#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "initiator_shim/block_link.h"
#include "os/event_loop.h"
#include "os/line_reader.h"
#include "os/process.h"

namespace prostore {

// A loop device over the FUSE file. A child process holds it, because the kernel does I/O to the
// file while it sets the device up and takes it down, and this process must be free to serve that.
// The device goes away with the child, and the child with this process.
class LoopDevice {
 public:
  // Throws Failure unless this user may make loop devices.
  static void check_permission();

  // Runs `loop` until the device exists. Throws Failure.
  void attach(EventLoop& loop, const std::filesystem::path& file, const LunInfo& lun);
  const std::string& path() const { return path_; }

  // Asks the child to write back and release the device, and returns at once. `attached` turns
  // false once nothing has the device mounted or open, or if the child fails.
  void start_detach() const;
  bool attached() const { return watch_.has_value(); }
  // Whether the child has reported an error, such as a failure of the final write-back.
  bool failed() const { return failed_; }

 private:
  void on_message();

  Pipe to_helper_ = make_pipe();
  Pipe from_helper_ = make_pipe();
  LineReader messages_{from_helper_.read_end.get()};
  std::optional<Process> helper_;
  std::optional<Watch> watch_;
  std::string path_;
  bool failed_ = false;
};

}  // namespace prostore
