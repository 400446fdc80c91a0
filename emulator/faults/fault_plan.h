#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "core/random.h"
#include "core/settings.h"

namespace prostore {

enum class FaultKind {
  kLostWrite,
  kTornWrite,
  kMisdirectedWrite,
  kMediumError,
  kRemap,
  kStall,
  kPowerLoss
};
// In the order of FaultKind.
inline constexpr auto kFaultNames =
    std::to_array<std::string_view>({"lost-write", "torn-write", "misdirected-write",
                                     "medium-error", "remap", "stall", "power-loss"});

constexpr std::string_view name_of(FaultKind kind) {
  return kFaultNames[static_cast<std::size_t>(kind)];
}

struct Fault {
  FaultKind kind;
  Extent extent;
  Extent landed;  // For a write, the sectors that received any of its data.
};

// Decides which requests meet a fault, and counts the faults injected so far.
class FaultPlan {
 public:
  void declare(Settings& settings);

  // Gives whether any of `kinds` has a count or a rate above zero.
  bool any_armed(std::span<const FaultKind> kinds) const;
  // Chooses at most one of `kinds` for one request. Counts are used up before rates apply, and a
  // random number is drawn only if a rate decides.
  std::optional<FaultKind> choose(std::span<const FaultKind> kinds);
  bool strikes(FaultKind kind) { return is_armed(kind) && choose({&kind, 1}).has_value(); }
  Random& random() { return random_; }

  void record(const Fault& fault);
  std::int64_t injected(FaultKind kind) const { return odds_of(kind).injected; }
  const std::optional<Fault>& last() const { return last_; }

 private:
  struct Odds {
    int count = 0;
    double rate = 0;
    std::int64_t injected = 0;
  };

  bool is_armed(FaultKind kind) const { return odds_of(kind).count > 0 || odds_of(kind).rate > 0; }
  Odds& odds_of(FaultKind kind) { return odds_[static_cast<std::size_t>(kind)]; }
  const Odds& odds_of(FaultKind kind) const { return odds_[static_cast<std::size_t>(kind)]; }

  std::array<Odds, kFaultNames.size()> odds_;
  int seed_ = 1;
  Random random_{static_cast<std::uint64_t>(seed_)};
  std::optional<Fault> last_;
};

}  // namespace prostore
