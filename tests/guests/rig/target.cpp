#include "tests/guests/rig/target.h"

namespace prostore {
namespace {

std::string path_of(const std::string& program) {
  const auto path = find_program(program);
  if (!path) {
    throw Failure(program + " is not installed; `make test-guests` installs it");
  }
  return *path;
}

}  // namespace

Command tethered(const Words& words) {
  Command command{.arguments = Words{path_of("setpriv"), "--pdeathsig", "TERM"} + words};
  command.arguments[3] = path_of(words[0]);
  return command;
}

Target::Target(Words flags) : flags_(std::move(flags)) { start(); }

Target::~Target() { server_->stop(); }

void Target::start() {
  server_.emplace(tethered(
      Words{kProstore, "serve", "--listen", "127.0.0.1:" + port_, "--control", control_} + flags_));
  url_ = server_->await_ready();
  port_ = std::to_string(std::stoi(url_.substr(std::string("iscsi://127.0.0.1:").size())));
}

void Target::restart() {
  server_->stop();
  start();
}

Json Target::ctl(const Words& words) const {
  const Outcome outcome =
      run(tethered(Words{kProstore, "ctl", "--control", control_, "--json"} + words), kPatience);
  if (outcome.status != 0) {
    throw Failure("ctl " + words[0] + ": " + outcome.errors + server_->errors());
  }
  return Json::parse(outcome.output);
}

Json Target::stats() const { return ControlClient(control_).call("stats", Json::object()); }

bool Target::qemu_io(const Words& operations) const {
  Words words = {"qemu-io", "-f", "raw", url_};
  for (const std::string& operation : operations) {
    words = words + Words{"-c", operation};
  }
  return run(tethered(words), kPatience).status == 0;
}

}  // namespace prostore
