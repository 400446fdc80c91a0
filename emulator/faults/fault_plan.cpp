#include "emulator/faults/fault_plan.h"

#include <fmt/format.h>

#include <limits>

namespace prostore {
namespace {

constexpr int kMost = std::numeric_limits<int>::max();

struct Wording {
  const char* count;
  const char* rate;
};

// In the order of FaultKind.
constexpr Wording kOfWrites{"How many of the next writes fail in this way",
                            "The chance that any other write does"};
constexpr std::array<Wording, kFaultNames.size()> kWordings{
    {kOfWrites,
     kOfWrites,
     kOfWrites,
     {"How many of the next reads find a sector unreadable", "The chance that any other read does"},
     {"How many of the next reads and writes have a sector remapped",
      "The chance that any other does"},
     {"How many of the next commands stall the drive", "The chance that any other command does"},
     {nullptr, "The chance that the power fails as a write arrives"}}};

}  // namespace

void FaultPlan::declare(Settings& settings) {
  for (std::size_t kind = 0; kind < odds_.size(); ++kind) {
    const std::string prefix = fmt::format("fault.{}.", kFaultNames[kind]);
    if (kWordings[kind].count != nullptr) {
      settings.declare(prefix + "count", odds_[kind].count, {0, kMost}, kWordings[kind].count);
    }
    settings.declare(prefix + "rate", odds_[kind].rate, {0, 1}, kWordings[kind].rate);
  }
  settings.add({"fault.seed", "Chooses which requests fail, and where; giving it again starts over",
                Setting::Type::kNumber, [this] { return to_text(seed_); },
                [this](std::string_view text) {
                  seed_ = parse<int>(text);
                  random_ = Random(seed_);
                }});
}

bool FaultPlan::any_armed(std::span<const FaultKind> kinds) const {
  return std::ranges::any_of(kinds, [this](FaultKind kind) { return is_armed(kind); });
}

std::optional<FaultKind> FaultPlan::choose(std::span<const FaultKind> kinds) {
  if (!any_armed(kinds)) {
    return std::nullopt;
  }
  for (const FaultKind kind : kinds) {
    if (odds_of(kind).count > 0) {
      --odds_of(kind).count;
      return kind;
    }
  }
  double draw = random_.fraction();
  for (const FaultKind kind : kinds) {
    if ((draw -= odds_of(kind).rate) < 0) {
      return kind;
    }
  }
  return std::nullopt;
}

void FaultPlan::record(const Fault& fault) {
  ++odds_of(fault.kind).injected;
  last_ = fault;
}

}  // namespace prostore
