#pragma once

#include "tests/support/live.h"

namespace prostore {

// `words`, with the program looked up, as a command that dies with this process however that ends.
Command tethered(const Words& words);

// Flags for a target that bears with a guest which a busy host starves for seconds. A shim that has
// stopped then stays in the statistics.
inline const Words kPatient = {"--lease", "1h", "--set", "signals.timeout=1min"};

// `prostore serve` on loopback. Unlike LiveTest's, it can outlast a test, as a guest's boot does.
class Target {
 public:
  explicit Target(Words flags = {});
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;
  ~Target();

  const std::string& url() const { return url_; }  // Of the first LUN.
  const std::string& port() const { return port_; }
  const std::filesystem::path& control() const { return control_; }

  // The result of `prostore ctl --json WORDS`. Throws Failure if that fails.
  Json ctl(const Words& words) const;
  Json stats() const;

  // Another client, on the first LUN. False if a `read -P` finds another pattern.
  bool qemu_io(const Words& operations) const;

  // A new server on the same port, with none of the old one's RAM store or statistics.
  void restart();

 private:
  void start();

  Words flags_;
  TemporaryDirectory folder_;
  std::filesystem::path control_ = folder_.path() / "control.sock";
  std::string port_ = "0";
  std::string url_;
  std::optional<Background> server_;
};

}  // namespace prostore
