// Drives the built command as a user would. Everything listens on loopback, in a folder of its own.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "os/line_reader.h"
#include "os/process.h"
#include "os/temporary_directory.h"
#include "target/control/control_client.h"
#include "tests/support/helpers.h"

namespace prostore {

using Json = nlohmann::ordered_json;
using Words = std::vector<std::string>;

inline const std::string kProstore = PROSTORE_BINARY_DIR "/prostore";
// Far beyond what anything takes: it only ends a test that has hung.
inline constexpr Duration kPatience = 90s;

inline const std::string kAllApps =
    "flush,track-push,read-after-write,free-block,coop-cache,spin-down,pricing";

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

// A zombie has ended.
inline bool is_running(pid_t process) {
  const std::string status = read_file("/proc/" + std::to_string(process) + "/stat");
  return !status.empty() && status.find(") Z") == std::string::npos;
}

inline Bytes resident_memory(pid_t process) {
  std::int64_t mapped = 0;
  std::int64_t resident = 0;
  std::ifstream("/proc/" + std::to_string(process) + "/statm") >> mapped >> resident;
  return kPageSize * resident;
}

// A program that runs beside the test.
class Background {
 public:
  explicit Background(Command command) {
    command.output = output_.write_end.get();
    command.errors = errors_.get();
    process_.emplace(command);
    output_.write_end.close();
  }

  pid_t id() const { return process_->id(); }
  std::string errors() const { return read_file(folder_.path() / "errors"); }
  bool says(const std::string& text) const {
    return eventually([&] { return errors().find(text) != std::string::npos; });
  }
  std::string next_line() { return lines_.wait_for_line(kPatience).value_or(""); }

  // What follows "ready " on the next line.
  std::string await_ready() {
    const std::string line = next_line();
    if (!line.starts_with("ready ")) {
      throw Failure("not ready: " + line + errors());
    }
    return line.substr(6);
  }

  pid_t first_child() const {
    const std::string self = std::to_string(id());
    return std::stoi(read_file("/proc/" + self + "/task/" + self + "/children"));
  }

  void send(int signal) { process_->send(signal); }
  int wait() { return process_->wait(kPatience).value_or(-1); }
  int stop(int signal = SIGTERM) {
    send(signal);
    return wait();
  }

 private:
  TemporaryDirectory folder_;
  FileDescriptor errors_{
      open((folder_.path() / "errors").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600)};
  Pipe output_ = make_pipe();
  LineReader lines_{output_.read_end.get()};
  std::optional<Process> process_;
};

class LiveTest : public testing::Test {
 protected:
  LiveTest() { create_directory(scratch); }
  ~LiveTest() override {
    if (server) {
      server->stop();
    }
  }

  // What the product makes for itself goes into `scratch`, and its default socket is `control`.
  Command command(Words words) const {
    words[0] = find_program(words[0]).value_or(words[0]);
    return {.arguments = std::move(words),
            .environment = {"TMPDIR=" + scratch.string(), "PROSTORE_CONTROL=" + control.string()},
            .directory = folder};
  }
  Outcome shell(const Words& words) const { return run(command(words), kPatience); }
  // Standard output; the command must succeed.
  std::string output_of(const Words& words) const {
    const Outcome outcome = shell(words);
    EXPECT_EQ(outcome.status, 0) << words[0] << ": " << outcome.output << outcome.errors;
    return outcome.output;
  }

  // Gives the first LUN's URL.
  std::string serve(const Words& flags) {
    server.emplace(command(Words{kProstore, "serve", "--listen", "127.0.0.1:0"} + flags));
    return url = server->await_ready();
  }
  std::string portal() const { return url.substr(8, url.find('/', 8) - 8); }
  // On the port that it had.
  void serve_again(const Words& flags) {
    EXPECT_TRUE(eventually([this] { return !exists(control); }));
    EXPECT_TRUE(eventually([&] {
      server.emplace(command(Words{kProstore, "serve", "--listen", portal()} + flags));
      return server->next_line().starts_with("ready ");
    }));
  }
  std::string ctl(const Words& words) const { return output_of(Words{kProstore, "ctl"} + words); }
  Json stats() const { return ControlClient(control).call("stats", Json::object()); }

  // qemu-io fails if a `read -P` finds another pattern.
  bool qemu_io(const std::string& target, const Words& operations) const {
    Words words = {"qemu-io", "-f", "raw", target};
    for (const std::string& operation : operations) {
      words = words + Words{"-c", operation};
    }
    return shell(words).status == 0;
  }

  TemporaryDirectory temporary;
  std::filesystem::path folder = temporary.path();
  std::filesystem::path scratch = folder / "scratch";
  std::filesystem::path control = scratch / "control.sock";
  std::optional<Background> server;
  std::string url;
};

}  // namespace prostore
