#include "target/module/signal_channel.h"

#include "target/module/tgt_command.h"

namespace prostore {
namespace {

constexpr Duration kSweepInterval = 50ms;
constexpr Duration kPollLife = 1s;
// A session that has not polled for this long is taken to be gone.
constexpr Duration kLease = 3s;

}  // namespace

SignalChannel::SignalChannel(TgtLoop& loop, Engine& engine, int lun, const tgt::Unit& unit)
    : loop_(loop), engine_(engine), lun_(lun), unit_(unit), sweeper_(loop.events().clock(), [this] {
        sweep();
      }) {}

SignalChannel::~SignalChannel() {
  for (auto& [nexus, session] : sessions_) {
    answer(session);
    engine_.actuator().disconnect(session.shim);
  }
}

SignalChannel::Session& SignalChannel::session_of(const tgt::Command& command) {
  const auto [entry, is_new] = sessions_.try_emplace(command.nexus);
  Session& session = entry->second;
  if (is_new) {
    session.reply.wants_report = true;
    session.shim = engine_.actuator().connect(
        {.client = engine_.identify(tgt::initiator_of(command)),
         .lun = lun_,
         .volume = engine_.volume(lun_),
         .deliver = [this, &session](const Signal& signal) { deliver(session, signal); }});
  }
  return session;
}

void SignalChannel::poll(tgt::Command& command) {
  const std::optional<Bytes> room = wire::parse_cdb(tgt::cdb_of(command));
  if (!room || std::min(*room, size_of(tgt::bytes_of(command.in))) < wire::kMaxMessageSize) {
    loop_.finish(command, scsi::kInvalidCdbField);
    return;
  }
  Session& session = session_of(command);
  answer(session);
  session.poll = &command;
  session.since = engine_.clock().now();
  // While an ORDERED or HEAD OF QUEUE poll is held, tgtd would start no other command on the LUN.
  if (session.reply != wire::PollReply{} || command.task_attribute != tgt::Command::kSimpleTask) {
    answer(session);
  }
  if (!sweeper_.running()) {
    sweeper_.start_after(kSweepInterval);
  }
}

scsi::Result SignalChannel::report(tgt::Command& command) {
  const auto message = tgt::bytes_of(command.out);
  if (wire::parse_cdb(tgt::cdb_of(command)) != size_of(message)) {
    return scsi::kInvalidCdbField;
  }
  const auto reports = wire::decode_reports(message);
  if (!reports) {
    return scsi::kInvalidParameter;
  }
  // A session that is not known will be asked for a report when it next polls.
  if (const auto session = sessions_.find(command.nexus); session != sessions_.end()) {
    for (const Report& report : *reports) {
      engine_.actuator().on_report(session->second.shim, report);
    }
  }
  return scsi::kGood;
}

void SignalChannel::deliver(Session& session, const Signal& signal) {
  std::vector<Signal>& signals = session.reply.signals;
  if (std::ssize(signals) == wire::kMaxRecords) {
    signals.erase(signals.begin());
  }
  signals.push_back(signal);
  answer(session);
}

void SignalChannel::answer(Session& session) {
  if (tgt::Command* poll = std::exchange(session.poll, nullptr)) {
    tgt::set_reply(*poll, wire::encode(std::exchange(session.reply, {})));
    loop_.finish(*poll, scsi::kGood);
    session.since = engine_.clock().now();
  }
}

void SignalChannel::sweep() {
  const bool blocking = !unit_.blocked_commands.empty();
  for (auto entry = sessions_.begin(); entry != sessions_.end();) {
    Session& session = entry->second;
    const Duration age = engine_.clock().now() - session.since;
    if (session.poll == nullptr && age >= kLease) {
      engine_.actuator().disconnect(session.shim);
      entry = sessions_.erase(entry);
      continue;
    }
    if (session.poll != nullptr &&
        (blocking || age >= kPollLife || session.poll->management_request != nullptr)) {
      answer(session);
    }
    ++entry;
  }
  if (!sessions_.empty()) {
    sweeper_.start_after(kSweepInterval);
  }
}

}  // namespace prostore
