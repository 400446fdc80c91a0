#include "initiator_shim/iscsi/reconnecting_session.h"

#include <spdlog/spdlog.h>

#include <random>

#include "core/error.h"
#include "core/signal_wire.h"
#include "initiator_shim/iscsi/questions.h"

namespace prostore {
namespace {

constexpr Duration kTimeBetweenLogins = 250ms;
// A disk in RAM is lost when its server ends, so there is little point in waiting. This short wait
// covers a tunnel that is being restarted.
constexpr Duration kPatienceForRam = 2s;
constexpr int kQuestions = 3;

}  // namespace

bool ReconnectingSession::LunIdentity::same_disk(const LunIdentity& other) const {
  const auto data_of = [](const LunIdentity& lun_identity) {
    return DiskIdentity::decode(lun_identity.identity).value_or(DiskIdentity{}).data;
  };
  return capacity == other.capacity && names == other.names && data_of(*this) == data_of(other);
}

ReconnectingSession::ReconnectingSession(EventLoop& loop, IscsiLogin login, Duration patience)
    : loop_(loop),
      login_(std::move(login)),
      patience_(patience),
      retry_timer_(loop.clock(), [this] { log_in(); }),
      patience_timer_(loop.clock(),
                      [this] { give_up("it is not back after " + to_text(patience_)); }) {
  // Every login uses the same ISID, so the target ends the old session first. A command still on
  // its way over the old connection then cannot arrive after newer writes.
  login_.session_id = login_.session_id.value_or(std::random_device()());
  log_in();
  session_->await_login();
  loop.run_until([this] { return known_ || !session_->connected(); });
  if (!known_) {
    throw Failure("the target closed the connection; see its log");
  }
}

// Some targets pick CHAP whenever it is offered, and admit only a login that skips the security
// stage. So a login that was refused for its account is tried the other way next.
void ReconnectingSession::log_in() {
  login_.negotiates_security =
      session_ && !(login_.negotiates_security && session_->account_refused());
  session_.emplace(
      loop_, login_,
      IscsiSession::Hooks{[this] { on_session_state(); }, [this] { on_cache_lost_(); }});
}

void ReconnectingSession::on_session_state() {
  if (session_->connected()) {
    identify_lun();
  } else if (known_ && state_ != State::kGivenUp) {
    retry();
  }
}

void ReconnectingSession::retry() {
  if (std::exchange(state_, State::kReconnecting) == State::kConnected) {
    lost_at_ = loop_.clock().now();
    patience_timer_.start_after(patience_);
    if (patience_ == 0s) {
      return;
    }
    spdlog::warn("lost the connection to the target; I/O waits for it up to {}",
                 to_text(patience_));
  }
  const auto identity = DiskIdentity::decode(known_->identity);
  if (identity && !identity->outlives_server &&
      session_->state() == IscsiSession::State::kNobodyListens &&
      loop_.clock().now() >= lost_at_ + kPatienceForRam) {
    give_up("its server has ended, and the disk was in RAM");
  } else {
    retry_timer_.start_after(kTimeBetweenLogins);
  }
}

// Asks the LUN for its capacity, names and identity. An answer stays empty if the target refuses.
void ReconnectingSession::identify_lun() {
  found_ = {};
  const auto ask = [this](std::vector<std::byte> cdb, std::vector<std::byte>& answer,
                          std::size_t size) {
    answer.resize(size);
    session_->submit({.cdb = std::move(cdb), .in = answer},
                     [this, &answer](std::error_code error, Bytes received) {
                       answer.resize(error ? 0 : received.count());
                       if (++found_.answers == kQuestions && session_->connected() &&
                           state_ == State::kReconnecting) {
                         on_identified();
                       }
                     });
  };
  ask(to_cdb(kReadCapacity16), found_.capacity, kAnswerSize);
  ask(to_cdb(kInquireNames), found_.names, kAnswerSize);
  ask(wire::make_cdb(wire::kReadBuffer, {DiskIdentity::kSize, wire::Transfer::Content::kIdentity}),
      found_.identity, DiskIdentity::kSize.count());
}

void ReconnectingSession::on_identified() {
  const auto identity = known_ ? DiskIdentity::decode(known_->identity) : std::nullopt;
  if (known_ && !known_->same_disk(found_)) {
    if (identity && !identity->outlives_server) {
      give_up("the disk there now is another, and ours was in RAM");
      return;
    }
    if (!std::exchange(warned_of_other_disk_, true)) {
      spdlog::warn("the target has another disk now; serve the same store, in the same LUNs");
    }
    retry_timer_.start_after(kTimeBetweenLogins);
    return;
  }
  const bool cache_lost = known_ && (!identity || known_->identity != found_.identity);
  if (std::exchange(known_, found_)) {
    spdlog::info("connected again");
  }
  state_ = State::kConnected;
  warned_of_other_disk_ = false;
  patience_timer_.cancel();
  send_held();
  if (cache_lost) {
    on_cache_lost_();
  }
}

void ReconnectingSession::give_up(const std::string& why) {
  if (patience_ > 0s) {
    spdlog::warn("giving the target up: {}", why);
  }
  state_ = State::kGivenUp;
  retry_timer_.cancel();
  patience_timer_.cancel();
  session_->close();
  send_held();
}

void ReconnectingSession::submit(ScsiCommand command, Reply reply) {
  const auto job = jobs_.insert(jobs_.end(), {std::move(command), std::move(reply)});
  if (state_ != State::kReconnecting) {
    send(job);
  }
}

void ReconnectingSession::send_held() {
  for (auto job = jobs_.begin(); job != jobs_.end(); ++job) {
    if (!job->sent) {
      send(job);
    }
  }
}

void ReconnectingSession::send(std::list<Job>::iterator job) {
  job->sent = true;
  session_->submit(job->command, [this, job](std::error_code error, Bytes received) {
    if (error && state_ == State::kReconnecting) {
      job->sent = false;
      return;
    }
    const Reply reply = std::move(job->reply);
    jobs_.erase(job);
    reply(error, received);
  });
}

}  // namespace prostore
