#pragma once

#include <string>

namespace prostore {

// A numeric address and a TCP port.
struct Portal {
  std::string address;
  int port = 0;  // Zero: any free one.

  // Gives text such as "127.0.0.1:3260" or "[::1]:3260".
  std::string text() const;
  // Gives the portal that a local client can connect to: a wildcard address becomes loopback.
  Portal reachable() const;
};

// Where to listen, given the `listen` setting: HOST:PORT, HOST, :PORT or nothing. Throws InputError
// for an address that is malformed, or remote without permission, and Failure for one that is busy.
Portal choose_portal(const std::string& listen, bool allow_remote);

}  // namespace prostore
