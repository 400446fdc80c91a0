#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/units.h"
#include "os/file_descriptor.h"

namespace prostore {

struct Command {
  std::vector<std::string> arguments;    // The first is the program's path.
  std::vector<std::string> environment;  // NAME=VALUE, on top of this process's.
  std::filesystem::path directory;       // Empty: this process's.
  int input = -1;                        // Standard streams; negative is /dev/null.
  int output = -1;
  int errors = -1;
};

// A child in a session of its own, so that a terminal's Ctrl-C reaches only its parent. If it still
// runs when this is destroyed, it is killed.
class Process {
 public:
  explicit Process(const Command& command);
  // Runs `body` in a copy of this process, which must have one thread, and exits with its result.
  explicit Process(const std::function<int()>& body);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t id() const { return id_; }
  void send(int signal);

  // Its exit status, or 128 plus the signal that ended it; none if it runs past `timeout`.
  std::optional<int> wait(Duration timeout);
  // Once it has ended: its own, and that of each descendant that was waited for.
  Duration user_time() const { return user_time_; }
  Duration system_time() const { return system_time_; }

 private:
  pid_t id_;
  std::optional<int> status_;
  Duration user_time_{};
  Duration system_time_{};
};

struct Outcome {
  int status = 0;
  std::string output;
  std::string errors;
};

// Runs a command to its end, capturing what it prints. Throws Failure after `timeout`.
Outcome run(Command command, Duration timeout);

// Looks in PATH, then in the sbin folders that users' PATHs leave out.
std::optional<std::filesystem::path> find_program(const std::string& name);

}  // namespace prostore
