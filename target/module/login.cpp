#include "target/module/login.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/strings.h"
#include "target/module/pdu.h"

namespace prostore::tgt {
namespace {

// RFC 7143, 11.13.5.
constexpr Field kLoginStatus{36, 2};
constexpr std::uint64_t kFirstLoginError = 0x0200;
constexpr std::uint64_t kAuthenticationFailed = 0x0201;
constexpr std::uint64_t kNotFound = 0x0203;

Connection& connection_at(Link* link) {
  return owner_of<Connection>(link, offsetof(Connection, in_session));
}

std::string cause_of(std::uint64_t status, const Connection& connection) {
  if (status == kAuthenticationFailed) {
    return "it gave no valid CHAP account; check its user name and secret";
  }
  if (status != kNotFound) {
    return fmt::format("iSCSI login status {:#06x}; check the initiator's settings", status);
  }
  // tgtd gives the same status for both.
  return connection.target == 0
             ? "it asked for a target that is not here; check the IQN in its URL"
             : "it is not on the list of initiators; add its name or address to admit it";
}

}  // namespace

std::string describe_initiator(Connection& connection) {
  constexpr std::size_t kLongestName = 223;
  std::string name = connection.initiator == nullptr ? "(unnamed)" : connection.initiator;
  name.resize(std::min(name.size(), kLongestName));
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~'; }, '?');

  std::array<char, 128> text{};  // It becomes "IP Address: ADDRESS".
  connection.transport->describe_peer(&connection, text.data(), text.size());
  const std::string_view peer = text.data();
  return peer.empty() ? name : fmt::format("{} at {}", name, peer.substr(peer.rfind(' ') + 1));
}

void fold_initiator_name(Connection& connection) {
  constexpr std::string_view kKey = "InitiatorName=";
  char* const end = connection.request.data + connection.request.data_size;
  for (char* pair = connection.request.data; pair < end;) {
    char* const pair_end = std::find(pair, end, '\0');
    if (std::string_view(pair, pair_end).starts_with(kKey)) {
      std::ranges::copy(lower_case({pair + kKey.size(), pair_end}), pair + kKey.size());
    }
    pair = pair_end + 1;
  }
}

void end_earlier_session(Connection& connection) {
  // tgtd gives the newest match, and each earlier one was ended when the next began.
  Session* const earlier =
      session_find_name(connection.target, connection.initiator, connection.isid.data());
  if (earlier == nullptr || earlier == connection.session) {
    return;
  }
  // Listed first, because closing the last one may free the session.
  std::vector<Connection*> open;
  for (Link* link = earlier->connections.next; link != &earlier->connections; link = link->next) {
    if (connection_at(link).closed == 0) {
      open.push_back(&connection_at(link));
    }
  }
  std::ranges::for_each(open, conn_close);
}

bool has_ended(std::uint64_t nexus) {
  Session* const session = session_lookup_by_tsih(static_cast<std::uint16_t>(nexus));
  if (session == nullptr) {
    return true;
  }
  for (Link* link = session->connections.next; link != &session->connections; link = link->next) {
    if (connection_at(link).closed == 0) {
      return false;
    }
  }
  return true;
}

std::optional<std::string> describe_refused_login(Connection& connection) {
  const PduHeader& header = connection.response.header;
  const std::uint64_t status = kLoginStatus.load(header);
  if (pdu::opcode_of(header) != pdu::Opcode::kLoginResponse || status < kFirstLoginError) {
    return std::nullopt;
  }
  return fmt::format("refused the login of {}: {}", describe_initiator(connection),
                     cause_of(status, connection));
}

}  // namespace prostore::tgt
