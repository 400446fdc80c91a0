#pragma once

#include <cstdint>
#include <map>

#include "target/scsi/result.h"

namespace prostore::scsi {

// Keeps a session that was open during a power loss from writing to a LUN. A file system that went
// on writing after its data was lost would damage itself in ways that no real crash does.
class SessionFence {
 public:
  // Gives kGood if the command may run, or else its refusal. `losses` counts the power losses so
  // far. If `fenced`, a session from before a loss may only read. Otherwise it gets one unit
  // attention, and then goes on.
  Result admit(std::uint64_t session, std::int64_t losses, bool fenced, bool only_reads) {
    const auto [entry, is_new] = sessions_.try_emplace(session, Session{losses});
    entry->second.last_seen = logins_ += is_new ? 1 : 0;
    if (is_new && logins_ % kLoginsRemembered == 0) {
      std::erase_if(sessions_, [this](const auto& old) {
        return old.second.last_seen + kLoginsRemembered < logins_;
      });
    }
    if (entry->second.losses == losses || (fenced && only_reads)) {
      return kGood;
    }
    if (fenced) {
      return kNeedsIntervention;
    }
    entry->second.losses = losses;
    return kPoweredOn;
  }

 private:
  // tgtd uses a session's number again after 65,535 others.
  static constexpr std::int64_t kLoginsRemembered = 8192;

  struct Session {
    std::int64_t losses;  // The power losses that the session knows of.
    std::int64_t last_seen = 0;
  };

  std::map<std::uint64_t, Session> sessions_;
  std::int64_t logins_ = 0;
};

}  // namespace prostore::scsi
