#pragma once

#include <cstdint>
#include <map>

#include "target/scsi/result.h"

namespace prostore::scsi {

// What a power loss means to the sessions that were using a LUN. A file system that wrote on over
// the lost data would damage itself in ways that no crash does, so by default they can only read.
class SessionFence {
 public:
  // Whether a command may go on, given how often the power has failed so far. Without `fenced`, a
  // session is told of a loss once.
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
    std::int64_t losses;  // That it knows of.
    std::int64_t last_seen = 0;
  };

  std::map<std::uint64_t, Session> sessions_;
  std::int64_t logins_ = 0;
};

}  // namespace prostore::scsi
