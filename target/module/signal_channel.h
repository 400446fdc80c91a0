#pragma once

#include <cstdint>
#include <map>

#include "core/signal_wire.h"
#include "target/module/live_disk.h"

namespace prostore {

// Carries one LUN's signals inside its iSCSI sessions. A shim leaves a poll with the target, which
// answers it when there is something to say.
//
// tgtd does not tell a backing store of aborts, resets or ORDERED commands, and each of those waits
// for a held poll. So polls expire, and a periodic sweep answers any poll that blocks a command.
class SignalChannel {
 public:
  // A session that has not polled for the disk's `lease` is taken to be gone.
  SignalChannel(TgtLoop& loop, LiveDisk& disk, int lun, const tgt::Unit& unit);
  SignalChannel(const SignalChannel&) = delete;
  SignalChannel& operator=(const SignalChannel&) = delete;
  ~SignalChannel();

  // Handles a READ BUFFER, and finishes it through the loop. A poll may be held until a signal
  // comes.
  void read_buffer(tgt::Command& command);

  // Handles a WRITE BUFFER at once: a report, a check, or a copy that the shim returns or lends.
  scsi::Result write_buffer(tgt::Command& command);
  // Answers the held poll of a session that has ended.
  void end_session(std::uint64_t nexus);

 private:
  struct Session {
    ShimId shim{};
    wire::PollReply reply;
    tgt::Command* poll = nullptr;
    Instant since;  // When the poll came or, without one, when the last was answered.
  };

  Session& session_of(const tgt::Command& command);
  ShimId shim_of(const tgt::Command& command) const;
  void poll(tgt::Command& command);
  scsi::Result report(ShimId shim, std::span<const std::byte> message);
  scsi::Result check(ShimId shim, std::span<const std::byte> message);
  void deliver(Session& session, const Signal& signal);
  void answer(Session& session);
  void sweep();

  TgtLoop& loop_;
  LiveDisk& disk_;
  Engine& engine_;
  int lun_;
  const tgt::Unit& unit_;
  std::map<std::uint64_t, Session> sessions_;  // By nexus.
  Timer sweeper_;
};

}  // namespace prostore
