// What the module adds to tgtd's handling of logins and sessions.
#pragma once

#include <optional>
#include <string>

#include "target/module/tgt_iscsi_abi.h"

namespace prostore::tgt {

// Gives "NAME at ADDRESS", for the log.
std::string describe_initiator(Connection& connection);

// iSCSI names have no case (RFC 7143, 4.2.7.2), but tgtd compares them byte for byte. This puts the
// name in a login request that has just been read into lower case.
void fold_initiator_name(Connection& connection);

// For a login that is about to succeed: ends the earlier session with the same initiator name and
// ISID, if there is one (session reinstatement, RFC 7143, 6.3.5). tgtd does that only for an
// initiator that goes through the security stage.
void end_earlier_session(Connection& connection);

// Says whether every connection of the session has closed. tgtd keeps such a session for as long as
// it has commands.
bool has_ended(std::uint64_t nexus);

// Gives a line for the log if the response that the connection is about to send refuses a login.
std::optional<std::string> describe_refused_login(Connection& connection);

}  // namespace prostore::tgt
