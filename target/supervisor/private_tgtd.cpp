#include "target/supervisor/private_tgtd.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "core/text.h"
#include "target/supervisor/contract.h"

namespace prostore {
namespace {

namespace fs = std::filesystem;

constexpr Duration kStartTimeout = 10s;
constexpr Duration kStopTimeout = 2s;
constexpr std::size_t kLinesKept = 5;
constexpr const char* kSocketVariable = "TGT_IPC_SOCKET=tgtd";

fs::path require_program(const std::string& name) {
  if (auto path = find_program(name)) {
    return *std::move(path);
  }
  throw Failure(fmt::format(
      "cannot find {}; install tgt (sudo apt-get install tgt), or give tgtd's path with --tgtd",
      name));
}

// The module is beside the executable in a build tree, and in lib/prostore once installed.
fs::path find_module() {
  const fs::path folder = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& place : {folder, folder.parent_path() / "lib/prostore"}) {
    if (exists(place / "bs_prostore.so")) {
      return place / "bs_prostore.so";
    }
  }
  throw Failure(fmt::format("cannot find bs_prostore.so in {0} or {0}/../lib/prostore; run make",
                            folder.string()));
}

}  // namespace

PrivateTgtd::PrivateTgtd(const std::string& program, fs::path folder)
    : folder_(std::move(folder)),
      tgtd_(require_program(program)),
      tgtadm_(exists(tgtd_.parent_path() / "tgtadm") ? tgtd_.parent_path() / "tgtadm"
                                                     : require_program("tgtadm")),
      lifeline_(make_pipe()),
      log_pipe_(make_pipe()),
      log_(log_fd()) {
  create_symlink(find_module(), folder_ / "module.so");
  // A tgtd that cannot bind its first portal listens on every address. Port 0 is never busy.
  process_.emplace(Command{
      .arguments = {tgtd_, "--foreground", "--iscsi", "portal=127.0.0.1:0"},
      .environment = {kSocketVariable, "LD_PRELOAD=" PROSTORE_SANITIZER_RUNTIME " ./module.so",
                      fmt::format("{}={}", supervision::kFolderVariable, folder_.string()),
                      "NOTIFY_SOCKET="},
      .directory = folder_,
      .input = lifeline_.read_end.get(),
      .output = log_pipe_.write_end.get(),
      .errors = log_pipe_.write_end.get()});
  lifeline_.read_end.close();
  log_pipe_.write_end.close();
  await_start();
}

// Closing tgtd's standard input makes the module exit. tgtd ignores SIGTERM, and tgtadm cannot stop
// it while it has commands.
PrivateTgtd::~PrivateTgtd() {
  lifeline_.write_end.close();
  process_->wait(kStopTimeout);
}

std::optional<std::string> PrivateTgtd::take_module_message(const std::string& line) {
  const std::string_view prefix = supervision::kLogPrefix;
  if (const std::size_t start = line.find(prefix); start != std::string::npos) {
    return line.substr(start + prefix.size());
  }
  spdlog::debug("{}", line);
  last_lines_.push_back(line);
  if (last_lines_.size() > kLinesKept) {
    last_lines_.pop_front();
  }
  return std::nullopt;
}

void PrivateTgtd::await_start() {
  while (const auto line = log_.wait_for_line(kStartTimeout)) {
    if (const auto message = take_module_message(*line)) {
      if (*message != supervision::kStarted) {
        throw Failure(*message);
      }
      return;
    }
  }
  fail(fmt::format("{} did not start with the module; use the tgtd of Debian 12's tgt package",
                   tgtd_.string()));
}

std::string PrivateTgtd::administer(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {tgtadm_, "--lld", "iscsi"});
  const Outcome outcome =
      run({.arguments = arguments, .environment = {kSocketVariable}, .directory = folder_},
          kStartTimeout);
  if (outcome.status == 0) {
    return outcome.output;
  }
  while (const auto line = log_.wait_for_line(0s)) {
    if (const auto message = take_module_message(*line)) {
      throw Failure(*message);
    }
  }
  fail(fmt::format("{} failed: {}", fmt::join(arguments, " "),
                   std::string(absl::StripAsciiWhitespace(outcome.errors))));
}

// tgtadm lists portals newest first, as "Portal: 127.0.0.1:3260,1".
int PrivateTgtd::newest_port() {
  const std::string listing = administer({"--mode", "portal", "--op", "show"});
  const std::string portal = listing.substr(0, listing.find(','));
  return parse<int>(portal.substr(portal.rfind(':') + 1));
}

void PrivateTgtd::read_log() {
  const bool running = log_.fill();
  while (const auto line = log_.next()) {
    if (const auto message = take_module_message(*line)) {
      spdlog::warn("{}", *message);
    }
  }
  if (!running) {
    fail(fmt::format("tgtd stopped unexpectedly, with status {}; start the server again",
                     process_->wait(kStopTimeout).value_or(-1)));
  }
}

void PrivateTgtd::fail(const std::string& what) {
  if (last_lines_.empty()) {
    throw Failure(what);
  }
  throw Failure(fmt::format("{}\nIts log ends:\n  {}", what, fmt::join(last_lines_, "\n  ")));
}

}  // namespace prostore
