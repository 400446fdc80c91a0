#pragma once

#include <list>
#include <memory>
#include <optional>
#include <string>

#include "initiator_shim/iscsi/login.h"
#include "initiator_shim/scsi/transport.h"
#include "os/event_loop.h"

struct iscsi_context;
struct scsi_task;

namespace prostore {

// A login to one LUN through libiscsi, with many commands in flight. It follows redirections. A
// target that answers nothing, not even a NOP-Out, counts as a lost connection.
class IscsiSession final : public ScsiTransport {
 public:
  enum class State { kLoggingIn, kLoggedIn, kNobodyListens, kEnded };
  // Hooks run from the loop, before the replies to the commands that the event affected. They must
  // not destroy the session.
  struct Hooks {
    std::function<void()> on_state;
    // The target has reported a power loss. This runs both before and after the replies that
    // arrived with the report.
    std::function<void()> on_power_loss;
  };

  // These two constructors run `loop` until the login completes. They throw InputError for a bad
  // URL or name, and Failure if the login fails.
  IscsiSession(EventLoop& loop, const IscsiLogin& login);
  IscsiSession(EventLoop& loop, const std::string& url, const std::string& initiator)
      : IscsiSession(loop, {url, initiator}) {}
  // Starts to log in, and returns at once. Commands wait until the login ends. Throws InputError
  // for a bad URL or name.
  IscsiSession(EventLoop& loop, const IscsiLogin& login, Hooks hooks);
  IscsiSession(const IscsiSession&) = delete;
  IscsiSession& operator=(const IscsiSession&) = delete;
  // Commands still in flight get no reply, and their buffers are left alone.
  ~IscsiSession() override;

  void submit(ScsiCommand command, Reply reply) override;

  // Once the connection is lost, every command fails.
  bool connected() const { return state_ == State::kLoggedIn; }
  State state() const { return state_; }
  // Whether the login failed because the target wanted another account.
  bool account_refused() const;
  // Drops the connection. Outstanding commands fail, and their replies run later from the loop.
  void close();
  // Runs the loop until the login ends. Throws Failure if the login has failed.
  void await_login() const;

 private:
  struct Job {
    ScsiCommand command;
    Reply reply;
    std::unique_ptr<scsi_task, void (*)(scsi_task*)> task;
    std::optional<int> status;
    int attentions = 0;
  };
  using Jobs = std::list<Job>;

  void start_login(const IscsiLogin& login);
  void watch_socket();
  void end_login();
  void on_silent_second();
  void send_waiting();
  void on_ready(std::uint32_t events);
  void collect();
  void disconnect(State state = State::kEnded);

  EventLoop& loop_;
  Hooks hooks_;
  State state_ = State::kLoggingIn;
  State announced_ = State::kLoggingIn;
  std::string place_;  // This and `cause_` make the message for a failed login.
  std::string cause_;
  std::optional<int> login_status_;
  Jobs waiting_;
  Jobs sent_;
  Jobs refused_;  // The target was busy; they wait for `retry_timer_`.
  std::unique_ptr<iscsi_context, int (*)(iscsi_context*)> context_;
  int lun_ = 0;
  std::optional<Watch> watch_;
  int silent_seconds_ = 0;
  Timer silence_timer_;
  Timer login_timer_;
  Timer collect_timer_;
  Timer retry_timer_;
};

}  // namespace prostore
