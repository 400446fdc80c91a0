#include "tests/guests/rig/shell.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <sys/socket.h>

#include <fstream>
#include <sstream>
#include <thread>
#include <vector>

#include "core/error.h"
#include "core/text.h"

namespace prostore {
namespace {

using std::chrono::steady_clock;

std::string last_lines(const std::string& text) {
  constexpr std::ptrdiff_t kShown = 30;
  const std::vector<std::string> lines = absl::StrSplit(text, '\n');
  return absl::StrJoin(lines.end() - std::min(kShown, std::ssize(lines)), lines.end(), "\n");
}

}  // namespace

Shell::Shell(std::string name, FileDescriptor socket, std::filesystem::path console)
    : name_(std::move(name)), socket_(std::move(socket)), console_(std::move(console)) {}

void Shell::await_boot() { receive("the boot", 2 * kGuestPatience); }

Answer Shell::attempt(const std::string& command, Duration limit) {
  if (!lost_.empty()) {
    throw Failure(lost_ + ", earlier; see the first failure");
  }
  const std::string line = absl::StrReplaceAll(command, {{"\\", R"(\\)"}, {"\n", R"(\n)"}}) + "\n";
  // If this fails the socket has closed, which `receive` reports.
  send(socket_.get(), line.data(), line.size(), MSG_NOSIGNAL);
  return receive("`" + command + "`", limit);
}

std::string Shell::run(const std::string& command, Duration limit) {
  const Answer answer = attempt(command, limit);
  if (answer.status != 0) {
    throw Failure(fmt::format("{}: `{}` gave status {}:\n{}\n{}", name_, command, answer.status,
                              answer.output, console_tail()));
  }
  return answer.output;
}

void Shell::await(const std::string& condition) {
  const auto deadline = steady_clock::now() + kGuestPatience;
  while (steady_clock::now() < deadline) {
    if (attempt(condition).status == 0) {
      return;
    }
    std::this_thread::sleep_for(100ms);
  }
  run(condition);
}

Answer Shell::receive(const std::string& awaited, Duration limit) {
  const auto deadline = steady_clock::now() + limit;
  const auto left = [&] { return std::max<Duration>(deadline - steady_clock::now(), 0s); };
  std::vector<std::string> output;
  while (const auto line = lines_.wait_for_line(left())) {
    if (line->starts_with("@=")) {
      return {std::stoi(line->substr(2)), absl::StrJoin(output, "\n")};
    }
    if (line->starts_with("@|")) {
      output.push_back(line->substr(2));
    } else if (line->size() > 1) {
      unasked_ += *line + "\n";
    }
  }
  lost_ = left() > 1s ? fmt::format("{} stopped during {}", name_, awaited)
                      : fmt::format("{} did not finish {} in {}", name_, awaited, to_text(limit));
  throw Failure(lost_ + "\n" + console_tail());
}

std::string Shell::console_tail() const {
  std::ostringstream console;
  console << std::ifstream(console_).rdbuf();
  return "The console ends:\n" + last_lines(unasked_.empty() ? console.str() : unasked_);
}

}  // namespace prostore
