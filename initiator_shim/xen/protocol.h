// What Dom0 and the agent in a DomU say to each other through xenstore. docs/xen.md specifies it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/signal.h"

namespace prostore::xen {

inline constexpr int kVersion = 1;

// A DomU's virtual disk, by xenstore's numbers.
struct Vbd {
  int domain = 0;
  int device = 0;

  auto operator<=>(const Vbd&) const = default;
};

// The xenstore paths of one virtual disk's channel. A DomU uses paths relative to its home, and
// Dom0 uses absolute ones.
struct Nodes {
  explicit Nodes(int device, const std::string& home = "")
      : folder(home + "prostore/" + std::to_string(device)) {}
  explicit Nodes(Vbd vbd)
      : Nodes(vbd.device, "/local/domain/" + std::to_string(vbd.domain) + "/") {}

  std::string folder;
  std::string signal = folder + "/signal";
  std::string report = folder + "/report";
};

// Only PULLs can be encoded. A PULL of zero sectors is a hello, which asks only for a report.
std::string encode(const Signal& signal);
std::string encode(const Report& report);

// Both decoders return none if the message is malformed, or of another version. A signal of an
// unknown kind is decoded as a hello.
std::optional<Signal> decode_signal(std::string_view text);
std::optional<Report> decode_report(std::string_view text);

}  // namespace prostore::xen
