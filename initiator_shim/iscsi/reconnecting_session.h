#pragma once

#include "core/disk_identity.h"
#include "initiator_shim/iscsi/session.h"

namespace prostore {

// A session that logs in again when its connection is lost, and sends again what had no answer.
// It goes on only with the disk that it had: a cache over other data would destroy both.
class ReconnectingSession final : public ScsiTransport {
 public:
  enum class State { kConnected, kReconnecting, kGivenUp };

  // Blocks until it is logged in. It tries for `patience` after each loss. Throws InputError or
  // Failure.
  ReconnectingSession(EventLoop& loop, IscsiLogin login, Duration patience);

  // Once it has given up, every command fails.
  void submit(ScsiCommand command, Reply reply) override;

  State state() const { return state_; }
  // Called when writes that were acknowledged and not flushed may be gone.
  void on_cache_lost(std::function<void()> listener) { on_cache_lost_ = std::move(listener); }

 private:
  struct Job {
    ScsiCommand command;
    Reply reply;
    bool sent = false;
  };
  // What the LUN says of itself.
  struct Papers {
    std::vector<std::byte> capacity;
    std::vector<std::byte> names;
    std::vector<std::byte> identity;
    int answers = 0;

    bool same_disk(const Papers& other) const;
  };

  void log_in();
  void on_session_state();
  void ask_for_papers();
  void on_papers();
  void retry();
  void give_up(const std::string& why);
  void send_held();
  void send(std::list<Job>::iterator job);

  EventLoop& loop_;
  IscsiLogin login_;
  Duration patience_;
  State state_ = State::kReconnecting;
  std::function<void()> on_cache_lost_ = [] {};
  std::optional<Papers> known_;
  Papers found_;
  bool warned_of_other_disk_ = false;
  Instant lost_at_;
  std::list<Job> jobs_;
  std::optional<IscsiSession> session_;
  Timer retry_timer_;
  Timer patience_timer_;
};

}  // namespace prostore
