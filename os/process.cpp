#include "os/process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "core/error.h"
#include "core/strings.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr int kCannotRun = 127;
constexpr int kKilledBySignal = 128;

int execute(Command command) {
  const int null = open("/dev/null", O_RDWR | O_CLOEXEC);
  int stream = STDIN_FILENO;
  for (const int source : {command.input, command.output, command.errors}) {
    dup2(source < 0 ? null : source, stream++);
  }
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  std::signal(SIGPIPE, SIG_DFL);

  for (std::string& variable : command.environment) {
    putenv(variable.data());
  }
  std::vector<char*> argv;
  argv.reserve(command.arguments.size() + 1);
  for (std::string& argument : command.arguments) {
    argv.push_back(argument.data());
  }
  argv.push_back(nullptr);
  if (command.directory.empty() || chdir(command.directory.c_str()) == 0) {
    execv(argv[0], argv.data());
  }
  fmt::print(stderr, "cannot run {}: {}\n", argv[0], std::strerror(errno));
  return kCannotRun;
}

Duration to_duration(timeval time) { return time.tv_sec * 1s + time.tv_usec * 1us; }

FileDescriptor make_capture() {
  return FileDescriptor(checked(memfd_create("output", MFD_CLOEXEC), "cannot capture output"));
}

std::string contents(const FileDescriptor& capture) {
  std::string text(lseek(capture.get(), 0, SEEK_END), '\0');
  text.resize(checked(pread(capture.get(), text.data(), text.size(), 0), "cannot read output"));
  return text;
}

}  // namespace

Process::Process(const Command& command) : Process([&command] { return execute(command); }) {}

Process::Process(const std::function<int()>& body)
    : id_(checked(fork(), "cannot start a process")) {
  if (id_ == 0) {
    setsid();
    try {
      _exit(body());
    } catch (...) {
      _exit(kCannotRun);  // Unwinding further would run the parent's clean-up in the child.
    }
  }
}

Process::~Process() {
  if (!status_) {
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
  }
}

void Process::send(int signal) {
  if (!wait(0s)) {
    kill(id_, signal);
  }
}

std::optional<int> Process::wait(Duration timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!status_) {
    int status = 0;
    rusage usage{};
    if (checked(wait4(id_, &status, WNOHANG, &usage), "cannot wait for a process") == id_) {
      user_time_ = to_duration(usage.ru_utime);
      system_time_ = to_duration(usage.ru_stime);
      status_ = WIFEXITED(status) ? WEXITSTATUS(status) : kKilledBySignal + WTERMSIG(status);
    } else if (std::chrono::steady_clock::now() < deadline) {
      std::this_thread::sleep_for(1ms);
    } else {
      break;
    }
  }
  return status_;
}

Outcome run(Command command, Duration timeout) {
  const FileDescriptor output = make_capture();
  const FileDescriptor errors = make_capture();
  command.output = output.get();
  command.errors = errors.get();
  const std::optional<int> status = Process(command).wait(timeout);
  if (!status) {
    throw Failure(fmt::format("{} did not finish in {}", fmt::join(command.arguments, " "),
                              to_text(timeout)));
  }
  return {*status, contents(output), contents(errors)};
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  const std::string folders =
      fmt::format("{}:/usr/local/sbin:/usr/sbin:/sbin", path == nullptr ? "" : path);
  for (const auto& folder : split_list(folders, ":")) {
    // An absolute `name` replaces the folder.
    auto candidate = std::filesystem::absolute(folder) / name;
    if (access(candidate.c_str(), X_OK) == 0 && !is_directory(candidate)) {
      return candidate;
    }
  }
  return std::nullopt;
}

}  // namespace prostore
