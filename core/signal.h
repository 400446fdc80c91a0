#pragma once

#include <cstdint>
#include <optional>

#include "core/units.h"

namespace prostore {

enum class SignalId : std::uint32_t { kNone = 0 };

enum class SignalKind : std::uint8_t {
  kPull = 1,  // Write back dirty sectors.
  kPush = 2,  // Read sectors into your cache.
};

// Advice from the disk to a shim (thesis 2.2). Addresses count from the start of the shim's LUN.
struct Signal {
  SignalId id = SignalId::kNone;
  SignalKind kind = SignalKind::kPull;
  std::optional<Lba> start;  // None: a PULL of any dirty sectors, oldest first.
  Sectors length;
  int max_writes = 0;  // A PULL's limit on separate writes, and so on seeks. Zero: no limit.

  bool operator==(const Signal&) const = default;
};

// A shim's answer to a signal or, with no id, its news that it has become dirty.
struct Report {
  SignalId id = SignalId::kNone;
  Sectors done;
  Sectors dirty;

  // Whether a PULL is worth sending after this report. `answers_pull_any` says what it answered:
  // a shim that could write nothing is left alone until it reports again, however dirty it is.
  bool invites_pull(bool answers_pull_any) const {
    return dirty > Sectors{} && (!answers_pull_any || done > Sectors{});
  }
  bool operator==(const Report&) const = default;
};

}  // namespace prostore
