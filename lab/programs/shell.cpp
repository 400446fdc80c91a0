#include "lab/programs/shell.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/epoll.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

#include "core/escape.h"
#include "os/process.h"

namespace prostore {
namespace {

constexpr std::size_t kOutputKept = (4_MiB).count();
constexpr int kLinesShown = 15;
constexpr std::size_t kMostShown = 4000;
// The group is joined first, so that all of the line's memory is charged to it.
constexpr const char* kJoinThenRun = R"(echo $$ >"$0/cgroup.procs" && exec /bin/sh -c "$1")";

// Appends one read(2) to `output`, and returns that call's result.
ssize_t take_output(int pipe, std::string& output) {
  std::array<char, 1 << 16> buffer{};
  const ssize_t length = read(pipe, buffer.data(), buffer.size());
  output.append(buffer.data(), std::max<ssize_t>(length, 0));
  if (output.size() > 2 * kOutputKept) {
    output.erase(0, output.size() - kOutputKept);
  }
  return length;
}

}  // namespace

std::string ShellOutcome::explain(const std::string& complaint) const {
  const std::size_t end = output.find_last_not_of('\n') + 1;
  std::size_t start = end;
  for (int lines = 0; start > 0 && end - start < kMostShown; --start) {
    if (output[start - 1] == '\n' && ++lines == kLinesShown) {
      break;
    }
  }
  return end == 0 ? complaint + ", and it printed nothing"
                  : fmt::format("{}; its output ends:\n{}", complaint,
                                printable(output.substr(start, end - start)));
}

ShellOutcome run_shell(const std::string& line, const std::filesystem::path& folder,
                       const MemoryGroup& group, LiveTestbed& testbed) {
  const Pipe pipe = make_pipe();
  const int source = pipe.read_end.get();
  checked(fcntl(source, F_SETFL, O_NONBLOCK), "cannot read a program's output");

  EventLoop& loop = testbed.loop();
  const Instant start = loop.wall_time();
  Process shell({.arguments = {"/bin/sh", "-c", kJoinThenRun, group.path(), line},
                 .environment = {"PROSTORE_MOUNT=" + folder.string(),
                                 "PROSTORE_CWD=" + std::filesystem::current_path().string()},
                 .directory = folder,
                 .output = pipe.write_end.get(),
                 .errors = pipe.write_end.get()});
  const FileDescriptor ending(
      int(checked(syscall(SYS_pidfd_open, shell.id(), 0), "cannot watch a program")));

  ShellOutcome outcome;
  std::optional<int> status;
  const Watch on_output(loop, source, EPOLLIN,
                        [&](std::uint32_t /*events*/) { take_output(source, outcome.output); });
  const Watch on_end(loop, ending.get(), EPOLLIN, [&](std::uint32_t /*events*/) {
    outcome.elapsed = loop.wall_time() - start;
    status = shell.wait(0s);
  });
  testbed.run_until([&status] { return status.has_value(); });

  // Drain at most one pipe's worth, since a process that was left running may write forever.
  for (ssize_t left = fcntl(source, F_GETPIPE_SZ), length = 1; left > 0 && length > 0;
       left -= length) {
    length = take_output(source, outcome.output);
  }
  outcome.status = *status;
  outcome.user = shell.user_time();
  outcome.system = shell.system_time();
  return outcome;
}

}  // namespace prostore
