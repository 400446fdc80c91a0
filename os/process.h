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

// A program to run, with its environment and standard streams.
struct Command {
  std::vector<std::string> arguments;    // The first is the program's path.
  std::vector<std::string> environment;  // NAME=VALUE, on top of this process's.
  std::filesystem::path directory;       // Empty: this process's.
  int input = -1;                        // Standard streams; negative is /dev/null.
  int output = -1;
  int errors = -1;
};

// Owns a child process. The child has a session of its own, so that a terminal's Ctrl-C reaches
// only the parent. The destructor kills the child if it is still running.
class Process {
 public:
  // Starts the command. If the program cannot be run, the child exits with status 127.
  explicit Process(const Command& command);
  // Forks, and runs `body` in the child, which exits with its result. This process must have only
  // one thread.
  explicit Process(const std::function<int()>& body);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t id() const { return id_; }
  // Sends a POSIX signal to the child, unless it has ended.
  void send(int signal);

  // Waits for the child to end. Returns its exit status, or 128 plus the number of the signal that
  // killed it. Returns none if it is still running after `timeout`.
  std::optional<int> wait(Duration timeout);
  // The CPU time of the child and of the descendants that it waited for. Both are zero until `wait`
  // has seen the child end.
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

// Runs a command to its end, and captures what it prints. If it is still running after `timeout`,
// kills it and throws Failure.
Outcome run(Command command, Duration timeout);

// Looks for an executable in PATH, and then in the sbin folders that users' PATHs often omit.
std::optional<std::filesystem::path> find_program(const std::string& name);

}  // namespace prostore
