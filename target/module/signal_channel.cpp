#include "target/module/signal_channel.h"

#include "target/module/tgt_command.h"

namespace prostore {
namespace {

using Content = wire::Transfer::Content;

constexpr Duration kSweepInterval = 50ms;
constexpr Duration kPollLife = 1s;

}  // namespace

SignalChannel::SignalChannel(TgtLoop& loop, LiveDisk& disk, int lun, const tgt::Unit& unit)
    : loop_(loop),
      disk_(disk),
      engine_(disk.engine()),
      lun_(lun),
      unit_(unit),
      sweeper_(loop.events().clock(), [this] { sweep(); }) {}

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
        {.client = disk_.client_of(command),
         .lun = lun_,
         .volume = engine_.volume(lun_),
         .deliver = [this, &session](const Signal& signal) { deliver(session, signal); }});
  }
  return session;
}

// Gives an id that the actuator does not know if the session has not polled. Such a session is
// asked to report when it next polls.
ShimId SignalChannel::shim_of(const tgt::Command& command) const {
  const auto session = sessions_.find(command.nexus);
  return session == sessions_.end() ? ShimId{} : session->second.shim;
}

void SignalChannel::read_buffer(tgt::Command& command) {
  const std::optional<wire::Transfer> transfer = wire::parse_cdb(tgt::cdb_of(command));
  const auto room = tgt::bytes_of(command.in);
  if (transfer && transfer->content == Content::kSignals &&
      std::min(transfer->size, size_of(room)) >= wire::kMaxMessageSize) {
    poll(command);
    return;
  }
  if (transfer && transfer->content == Content::kIdentity) {
    tgt::set_reply(command, disk_.identity(lun_).encode());
    loop_.finish(command, scsi::kGood);
    return;
  }
  const bool fetched = transfer && transfer->content == Content::kCopy &&
                       transfer->size == size_of(room) &&
                       engine_.actuator().fetch_copy(shim_of(command), transfer->slot, room);
  tgt::set_transferred(command.in, size_of(room));
  loop_.finish(command, fetched ? scsi::kGood : scsi::kInvalidCdbField);
}

void SignalChannel::poll(tgt::Command& command) {
  Session& session = session_of(command);
  engine_.hardware().renew_lease(lun_, disk_.client_of(command));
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

void SignalChannel::end_session(std::uint64_t nexus) {
  if (const auto session = sessions_.find(nexus); session != sessions_.end()) {
    answer(session->second);
  }
}

scsi::Result SignalChannel::write_buffer(tgt::Command& command) {
  const auto data = tgt::bytes_of(command.out);
  const std::optional<wire::Transfer> transfer = wire::parse_cdb(tgt::cdb_of(command));
  if (!transfer || transfer->size != size_of(data)) {
    return scsi::kInvalidCdbField;
  }
  switch (transfer->content) {
    case Content::kSignals:
      return report(shim_of(command), data);
    case Content::kCheck:
      return check(shim_of(command), data);
    case Content::kCopy:
      return engine_.actuator().return_copy(shim_of(command), transfer->slot, data)
                 ? scsi::kGood
                 : scsi::kInvalidCdbField;
    case Content::kLoan:
      return engine_.actuator().lend_copy(shim_of(command), transfer->slot, data)
                 ? scsi::kGood
                 : scsi::kInvalidCdbField;
    case Content::kIdentity:
      break;
  }
  return scsi::kInvalidCdbField;
}

scsi::Result SignalChannel::report(ShimId shim, std::span<const std::byte> message) {
  const auto reports = wire::decode_reports(message);
  if (!reports) {
    return scsi::kInvalidParameter;
  }
  for (const Report& report : *reports) {
    engine_.actuator().on_report(shim, report);
  }
  return scsi::kGood;
}

scsi::Result SignalChannel::check(ShimId shim, std::span<const std::byte> message) {
  const auto extents = wire::decode_check(message);
  if (!extents || extents->empty()) {
    return scsi::kInvalidParameter;
  }
  return engine_.actuator().check(shim, *extents) ? scsi::kGood : scsi::kMiscompare;
}

void SignalChannel::deliver(Session& session, const Signal& signal) {
  wire::add(session.reply, signal);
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
    if (session.poll == nullptr && age >= disk_.lease()) {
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
