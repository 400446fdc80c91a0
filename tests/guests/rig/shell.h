#pragma once

#include <filesystem>
#include <string>

#include "os/file_descriptor.h"
#include "os/line_reader.h"

namespace prostore {

// Far beyond what an emulated guest takes on a busy machine: it only ends a test that has hung.
inline constexpr Duration kGuestPatience = 300s;

struct Answer {
  int status = 0;
  std::string output;  // Standard output and error, without the last newline.
};

// Root's bash in a guest. It is one shell throughout, so variables and background jobs last, and
// `exit` or `set -e` would end it. `image/obey` is the other end.
class Shell {
 public:
  // `console` is the file that the machine's console goes to. Failures quote the end of it, or of
  // what came through `socket` unasked, since a DomU's console is the socket itself.
  Shell(std::string name, FileDescriptor socket, std::filesystem::path console);

  // Waits until the guest has booted.
  void await_boot();

  // Throws Failure if the guest does not answer in time, and from then on for every command.
  Answer attempt(const std::string& command, Duration limit = kGuestPatience);
  // The output. Also throws Failure if the status is not 0.
  std::string run(const std::string& command, Duration limit = kGuestPatience);
  // Repeats `condition` until it succeeds.
  void await(const std::string& condition);

 private:
  Answer receive(const std::string& awaited, Duration limit);
  std::string console_tail() const;

  std::string name_;
  FileDescriptor socket_;
  std::filesystem::path console_;
  LineReader lines_{socket_.get()};
  std::string unasked_;
  std::string lost_;  // Why the shell cannot be used any more.
};

}  // namespace prostore
