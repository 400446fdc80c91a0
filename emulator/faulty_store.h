#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "core/random.h"
#include "core/settings.h"
#include "core/store.h"

namespace prostore {

// A store whose writes can fail silently, in the three ways of thesis 5.6.1. Each reports success.
class FaultyStore final : public ForwardingStore {
 public:
  enum class Kind { kLostWrite, kTornWrite, kMisdirectedWrite };
  // In the order of Kind.
  static constexpr std::array<std::string_view, 3> kNames = {"lost-write", "torn-write",
                                                             "misdirected-write"};

  struct Fault {
    Kind kind;
    Extent write;
    Extent landed;  // The sectors that got any of its data.
  };

  // A misdirected write stays in its LUN.
  FaultyStore(Store& sound, Sectors lun_length) : ForwardingStore(sound), lun_length_(lun_length) {}

  StoreStatus write(Lba start, std::span<const std::byte> data) override;

  void declare(Settings& settings);
  bool armed() const;
  std::int64_t injected(Kind kind) const { return plans_[static_cast<std::size_t>(kind)].injected; }
  const std::optional<Fault>& last() const { return last_; }

 private:
  struct Plan {
    int count = 0;
    double rate = 0;
    std::int64_t injected = 0;
  };

  std::optional<Kind> choose_fault();
  Extent stray_from(Extent write);

  Sectors lun_length_;
  std::array<Plan, kNames.size()> plans_;
  int seed_ = 1;
  Random random_{static_cast<std::uint64_t>(seed_)};
  std::optional<Fault> last_;
};

}  // namespace prostore
