#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"
#include "cli/top/terminal.h"
#include "core/error.h"
#include "os/signals.h"
#include "target/control/control_client.h"
#include "target/control/control_path.h"
#include "target/control/dashboard.h"

namespace prostore::cli {
namespace {

constexpr Duration kTick = 50ms;  // The longest that an interrupt goes unnoticed.
constexpr const char* kHint = " An app's key toggles it; q quits. ";

struct Options {
  std::string control;
  Duration interval = 1s;
  int count = 0;
  Settings settings;
};

// The last two results of `stats`.
class View {
 public:
  View(const std::filesystem::path& control, Duration interval)
      : client_(control),
        interval_(interval),
        now_(client_.call("stats", Json::object())),
        before_(now_) {}

  bool update_if_due() {
    if (std::chrono::steady_clock::now() < updated_ + interval_) {
      return false;
    }
    updated_ = std::chrono::steady_clock::now();
    before_ = std::exchange(now_, client_.call("stats", Json::object()));
    return true;
  }
  std::vector<std::string> lines() const { return dashboard(before_, now_); }

  // Gives what to tell the user.
  std::string press(int key) {
    const std::optional<std::string> app = app_for_key(now_, key);
    try {
      if (app) {
        Json& enabled = now_["apps"][*app]["enabled"];
        enabled = client_.call(enabled == true ? "disable" : "enable", {{"app", *app}}).front();
      }
      return kHint;
    } catch (const InputError& refusal) {
      return refusal.what();
    }
  }

 private:
  ControlClient client_;
  Duration interval_;
  std::chrono::steady_clock::time_point updated_ = std::chrono::steady_clock::now();
  Json now_;
  Json before_;
};

void print_frames(View& view, int count, const std::atomic<bool>& interrupted) {
  for (int printed = 0; !interrupted && (count == 0 || printed < count);) {
    std::this_thread::sleep_for(kTick / 5);
    if (view.update_if_due()) {
      print_line(fmt::format("{}{}", printed++ == 0 ? "" : "\n", fmt::join(view.lines(), "\n")));
    }
  }
}

void interact(View& view, const std::atomic<bool>& interrupted) {
  Terminal terminal;
  std::string footer = kHint;
  terminal.draw(view.lines(), footer);
  while (!interrupted) {
    const std::optional<int> key = terminal.await_key(kTick);
    if (key == 'q') {
      return;
    }
    footer = key ? view.press(*key) : footer;
    if (view.update_if_due() || key) {
      terminal.draw(view.lines(), footer);
    }
  }
}

void top(const Options& options) {
  const std::atomic<bool>& interrupted = flag_first_interrupt();
  View view(
      options.control.empty() ? default_control_path() : std::filesystem::path(options.control),
      options.interval);
  if (options.count == 0 && isatty(STDIN_FILENO) == 1 && isatty(STDOUT_FILENO) == 1) {
    interact(view, interrupted);
  } else {
    print_frames(view, options.count, interrupted);
  }
}

}  // namespace

void add_top(const Arguments& root) {
  const auto options = std::make_shared<Options>();
  const Arguments command = root.subcommand("top", "Watch a running disk, and toggle its apps",
                                            [options] { top(*options); });
  command.optional("--control", options->control, "The server's control socket");
  options->settings.declare("interval", options->interval, {100ms, 1h}, "Time between frames");
  options->settings.declare("count", options->count, {0, 1'000'000'000},
                            "Print this many frames as plain text, and stop");
  command.settings(options->settings);
}

}  // namespace prostore::cli
