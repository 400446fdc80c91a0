#include "os/signals.h"

#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

namespace prostore {
namespace {

FileDescriptor take_over_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  // Under nohup, a hang-up stays ignored.
  struct sigaction on_hangup {};
  if (sigaction(SIGHUP, nullptr, &on_hangup) == 0 && on_hangup.sa_handler != SIG_IGN) {
    sigaddset(&signals, SIGHUP);
  }
  FileDescriptor fd(checked(signalfd(-1, &signals, SFD_CLOEXEC), "cannot watch signals"));
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return fd;
}

}  // namespace

StopRequests::StopRequests(EventLoop& loop)
    : signals_(take_over_stop_signals()),
      watch_(loop, signals_.get(), EPOLLIN, [this](std::uint32_t /*events*/) {
        signalfd_siginfo signal{};
        count_ += read(signals_.get(), &signal, sizeof signal) > 0 ? 1 : 0;
      }) {}

const std::atomic<bool>& flag_first_interrupt() {
  static std::atomic<bool> interrupted = false;
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = int(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) {
    sigaction(signal, &action, nullptr);
  }
  return interrupted;
}

void survive_broken_pipes() { std::signal(SIGPIPE, SIG_IGN); }

std::thread start_quiet_thread(std::function<void()> body) {
  sigset_t all;
  sigset_t previous;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &previous);
  std::thread thread(std::move(body));
  pthread_sigmask(SIG_SETMASK, &previous, nullptr);
  return thread;
}

}  // namespace prostore
