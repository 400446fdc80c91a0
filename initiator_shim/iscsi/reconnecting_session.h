#pragma once

#include "core/disk_identity.h"
#include "initiator_shim/iscsi/session.h"

namespace prostore {

// An iSCSI session that logs in again when its connection is lost, and resends the unanswered
// commands. It resumes only if the LUN is still the same disk, because using the client's cache
// with another disk would corrupt both.
class ReconnectingSession final : public ScsiTransport {
 public:
  enum class State { kConnected, kReconnecting, kGivenUp };

  // Runs `loop` until the first login completes, and throws InputError or Failure if that fails.
  // After each loss of the connection, it tries to log in again for up to `patience`.
  ReconnectingSession(EventLoop& loop, IscsiLogin login, Duration patience);

  // Commands wait while the session is reconnecting. Once it has given up, every command fails.
  void submit(ScsiCommand command, Reply reply) override;

  State state() const { return state_; }
  // Sets the listener that runs, from the loop, when the target may have lost writes that it had
  // acknowledged but not flushed.
  void on_cache_lost(std::function<void()> listener) { on_cache_lost_ = std::move(listener); }

 private:
  struct Job {
    ScsiCommand command;
    Reply reply;
    bool sent = false;
  };
  // The LUN's answers about itself, which show after a new login whether it is the same disk.
  struct LunIdentity {
    std::vector<std::byte> capacity;
    std::vector<std::byte> names;
    std::vector<std::byte> identity;
    int answers = 0;

    bool same_disk(const LunIdentity& other) const;
  };

  void log_in();
  void on_session_state();
  void identify_lun();
  void on_identified();
  void retry();
  void give_up(const std::string& why);
  void send_held();
  void send(std::list<Job>::iterator job);

  EventLoop& loop_;
  IscsiLogin login_;
  Duration patience_;
  State state_ = State::kReconnecting;
  std::function<void()> on_cache_lost_ = [] {};
  std::optional<LunIdentity> known_;
  LunIdentity found_;
  bool warned_of_other_disk_ = false;
  Instant lost_at_;
  std::list<Job> jobs_;
  std::optional<IscsiSession> session_;
  Timer retry_timer_;
  Timer patience_timer_;
};

}  // namespace prostore
