#include "target/supervisor/portal.h"

#include <absl/strings/numbers.h>
#include <fmt/format.h>
#include <netdb.h>
#include <spdlog/spdlog.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "core/error.h"
#include "os/file_descriptor.h"

namespace prostore {
namespace {

constexpr const char* kLoopback = "127.0.0.1";
constexpr int kIscsiPort = 3260;
constexpr int kLastPort = 65535;

using Addresses = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

Portal split(const std::string& listen) {
  const std::size_t colon = listen.rfind(':');
  const bool has_port = colon != std::string::npos && !listen.ends_with(']');
  Portal portal{has_port ? listen.substr(0, colon) : listen, kIscsiPort};
  const bool bracketed = portal.address.starts_with('[') && portal.address.ends_with(']');
  const bool good_port = !has_port || (absl::SimpleAtoi(listen.substr(colon + 1), &portal.port) &&
                                       portal.port >= 0 && portal.port <= kLastPort);
  // The resolver would take a bare number for an address.
  const bool bare_number =
      !listen.empty() && listen.find_first_not_of("0123456789") == std::string::npos;
  if (!good_port || bare_number || (!bracketed && portal.address.find(':') != std::string::npos)) {
    throw InputError(fmt::format(
        "listen: \"{}\" is not HOST:PORT; write it like 127.0.0.1:3260 or [::1]:3260", listen));
  }
  if (bracketed) {
    portal.address = portal.address.substr(1, portal.address.size() - 2);
  }
  if (portal.address.empty() || portal.address == "localhost") {
    portal.address = kLoopback;
  }
  return portal;
}

Addresses resolve(const Portal& portal) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(portal.address.c_str(), fmt::to_string(portal.port).c_str(), &hints, &found);
  if (error != 0) {
    throw InputError(fmt::format("listen: {}: {}; give an address of this machine", portal.address,
                                 gai_strerror(error)));
  }
  return {found, freeaddrinfo};
}

std::string numeric(const addrinfo& address) {
  std::array<char, NI_MAXHOST> text{};
  getnameinfo(address.ai_addr, address.ai_addrlen, text.data(), text.size(), nullptr, 0,
              NI_NUMERICHOST);
  return text.data();
}

// Zero if tgtd could bind it, else the errno.
int try_bind(const addrinfo& address) {
  const FileDescriptor probe(socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const int on = 1;
  const bool bound = probe &&
                     setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
                     bind(probe.get(), address.ai_addr, address.ai_addrlen) == 0;
  return bound ? 0 : errno;
}

}  // namespace

std::string Portal::text() const {
  return address.find(':') == std::string::npos ? fmt::format("{}:{}", address, port)
                                                : fmt::format("[{}]:{}", address, port);
}

Portal Portal::reachable() const {
  if (address == "0.0.0.0") {
    return {kLoopback, port};
  }
  return {address == "::" ? "::1" : address, port};
}

Portal choose_portal(const std::string& listen, bool allow_remote) {
  Portal portal = split(listen);
  const Addresses addresses = resolve(portal);
  portal.address = numeric(*addresses);
  if (!allow_remote && !portal.address.starts_with("127.") && portal.address != "::1") {
    throw InputError(fmt::format(
        "listen: {} is not a loopback address, and whoever can connect gets the disk; add "
        "--chap-file or --initiators, or --allow-remote if you mean that",
        portal.address));
  }
  const int error = try_bind(*addresses);
  if (error == EADDRINUSE && listen.empty()) {
    spdlog::warn("{} is in use, so taking a free port", portal.text());
    portal.port = 0;
  } else if (error != 0) {
    throw Failure(fmt::format(
        "cannot listen on {}: {}; choose another with --listen HOST:PORT (port 0 is any free one)",
        portal.text(), std::strerror(error)));
  }
  return portal;
}

}  // namespace prostore
