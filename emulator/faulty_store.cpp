#include "emulator/faulty_store.h"

#include <fmt/format.h>

#include <limits>
#include <vector>

#include "core/pages.h"

namespace prostore {
namespace {

constexpr int kMost = std::numeric_limits<int>::max();
// A few tracks.
constexpr Sectors kFarthestStray = to_sectors(4_MiB);

}  // namespace

void FaultyStore::declare(Settings& settings) {
  for (std::size_t kind = 0; kind < plans_.size(); ++kind) {
    const std::string prefix = fmt::format("fault.{}.", kNames[kind]);
    settings.declare(prefix + "count", plans_[kind].count, {0, kMost},
                     "How many of the next writes fail in this way");
    settings.declare(prefix + "rate", plans_[kind].rate, {0, 1},
                     "The chance that any other write does");
  }
  settings.add({"fault.seed", "Chooses which writes fail, and where; giving it again starts over",
                Setting::Type::kNumber, [this] { return to_text(seed_); },
                [this](std::string_view text) {
                  seed_ = parse<int>(text);
                  random_ = Random(seed_);
                }});
}

bool FaultyStore::armed() const {
  return std::ranges::any_of(plans_,
                             [](const Plan& plan) { return plan.count > 0 || plan.rate > 0; });
}

std::optional<FaultyStore::Kind> FaultyStore::choose_fault() {
  auto* plan = std::ranges::find_if(plans_, [](const Plan& each) { return each.count > 0; });
  if (plan != plans_.end()) {
    --plan->count;
  } else {
    double draw = random_.fraction();
    plan =
        std::ranges::find_if(plans_, [&draw](const Plan& each) { return (draw -= each.rate) < 0; });
  }
  if (plan == plans_.end()) {
    return std::nullopt;
  }
  ++plan->injected;
  return static_cast<Kind>(plan - plans_.begin());
}

// As many sectors nearby that are clear of the write, on the side with more room. Fewer if its LUN
// has no room for them.
Extent FaultyStore::stray_from(Extent write) {
  const Sectors before = (write.start - Lba{}) % lun_length_;
  const Sectors after = lun_length_ - before - write.length;
  const Sectors room = std::max(before, after);
  const Sectors length = std::min(write.length, room);
  const Sectors gap =
      kPageSectors * random_.below(std::min(room - length, kFarthestStray) / kPageSectors + 1);
  return {after >= before ? write.end() + gap : write.start - gap - length, length};
}

StoreStatus FaultyStore::write(Lba start, std::span<const std::byte> data) {
  const std::optional<Kind> kind = armed() && !data.empty() ? choose_fault() : std::nullopt;
  if (!kind) {
    return inner().write(start, data);
  }
  const Extent extent{start, to_sectors(size_of(data))};
  Extent landed;
  if (kind == Kind::kMisdirectedWrite) {
    landed = stray_from(extent);
  } else if (kind == Kind::kTornWrite) {
    landed = {start, Sectors{1 + random_.below(extent.length.count() - 1)}};
  }
  last_ = {*kind, extent, landed};

  std::vector<std::byte> written(data.begin(), data.begin() + landed.bytes().count());
  // A write of one sector tears in its middle.
  if (landed == extent) {
    inner().read(start, written);
    copy_bytes(data.first(data.size() / 2), written);
  }
  return written.empty() ? StoreStatus::kOk : inner().write(landed.start, written);
}

}  // namespace prostore
