#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "os/line_reader.h"
#include "os/process.h"

namespace prostore {

// A tgtd of our own, with the module preloaded. It needs no root and no install, and it exits when
// this object, or this process, is gone. Methods throw Failure.
class PrivateTgtd {
 public:
  // tgtd and tgtadm work in `folder`. They name its files by relative paths, so that its own path
  // can be long, or hold the commas and spaces that tgtadm and LD_PRELOAD split on.
  PrivateTgtd(const std::string& program, std::filesystem::path folder);
  ~PrivateTgtd();

  // Runs tgtadm, and gives what it prints.
  std::string administer(std::vector<std::string> arguments);

  // Gives the port of the portal that was added last. tgtd starts with one, on a free port of
  // 127.0.0.1.
  int newest_port();
  pid_t id() const { return process_->id(); }

  // Gives a descriptor that is readable when tgtd has logged something, or has exited.
  int log_fd() const { return log_pipe_.read_end.get(); }
  // Passes on the module's messages, and throws if tgtd has exited.
  void read_log();

 private:
  // Gives the module's message if the log line is one. Keeps tgtd's own lines for `fail`.
  std::optional<std::string> take_module_message(const std::string& line);
  void await_start();
  [[noreturn]] void fail(const std::string& what);

  std::filesystem::path folder_;
  std::filesystem::path tgtd_;
  std::filesystem::path tgtadm_;
  Pipe lifeline_;
  Pipe log_pipe_;
  LineReader log_;
  std::deque<std::string> last_lines_;
  std::optional<Process> process_;
};

}  // namespace prostore
