#include <cstring>

#include "core/random.h"
#include "tests/support/array_rig.h"
#include "tests/support/store_property.h"

namespace prostore {
namespace {

constexpr Bytes kOddLunSize = 1_MiB + 3_KiB;

struct Case {
  std::string name;
  std::vector<Assignment> keys;
  std::vector<std::string> gears;
  std::vector<std::string> must_happen;  // Figures that some run has to raise.
};

std::ostream& operator<<(std::ostream& out, const Case& each) { return out << each.name; }

// Reads, writes and discards, many at once and overlapping, against a plain byte array. Gears
// shift, members fail and schedulers change at any moment between them.
class Trial {
 public:
  Trial(const Case& kind, int seed) : kind_(kind), random_(seed), rig_(keys_for(kind)) {}

  void step() {
    const Extent extent = any_extent();
    const std::int64_t choice = random_.below(100);
    if (choice < 45) {
      write(extent);
    } else if (choice < 65) {
      check(extent);
    } else if (choice < 69) {
      std::ranges::fill(slice(model_, Lba{}, extent), std::byte{});
      rig_.link.discard(extent, rig_.next());
    } else if (choice < 71) {
      rig_.link.flush(rig_.next());
    } else if (choice < 72) {
      rig_.set("scheduler", scheduler_names()[random_.below(std::ssize(scheduler_names()))]);
    } else if (choice < 76 && !kind_.gears.empty()) {
      rig_.set("paraid.gear", kind_.gears[random_.below(std::ssize(kind_.gears))]);
    } else if (choice == 76) {
      rig_.set("rebuild.delay", to_text(Duration(100ms * random_.below(3))));
      fail(1 + random_.below(rig_.engine.hardware().array()->config().disks));
    } else {
      rig_.clock.advance_by(choice > 97 ? 6s : 1ms * random_.below(200));
    }
  }

  // Every member in turn, so that each one's redundancy has to be right.
  Json finish() {
    rig_.wait();
    Json figures = rig_.figures();
    for (int member = 1; member <= rig_.engine.hardware().array()->config().disks; ++member) {
      rig_.finish_rebuilds();
      fail(member);
      check(rig_.engine.volume(1));
    }
    rig_.finish_rebuilds();
    for (const std::string& gear : kind_.gears) {
      rig_.set("paraid.gear", gear);
      rig_.clock.advance_by(2min);
      check(rig_.engine.volume(1));
    }
    rig_.wait();
    rig_.store->discard(pages_around(rig_.engine.volume(1)));
    RC_ASSERT(rig_.store->allocated() == Bytes{});
    return figures;
  }

 private:
  std::vector<Assignment> keys_for(const Case& kind) {
    std::vector<Assignment> keys = kind.keys;
    keys.push_back({"size", to_text(kOddLunSize)});
    keys.push_back({"stripe-unit", std::array{"4K", "5K", "16K", "64K"}[random_.below(4)]});
    keys.push_back({"paraid.window", "500ms"});
    keys.push_back({"fast.preloaded", to_text(random_.below(2) == 0)});
    keys.push_back({"drive.write-cache.enabled", to_text(random_.below(2) == 0)});
    return keys;
  }

  Extent any_extent() {
    const Extent extent{Lba{random_.below(to_sectors(kOddLunSize).count())},
                        Sectors{1 + random_.below(random_.below(4) == 0 ? 600 : 24)}};
    return (random_.below(2) == 0 ? pages_around(extent) : extent)
        .intersection(rig_.engine.volume(1));
  }

  // No two sectors are alike, so that one in the wrong place shows.
  void write(Extent extent) {
    const auto bytes = slice(model_, Lba{}, extent);
    const bool zeros = random_.below(10) == 0;
    std::ranges::fill(bytes, std::byte{});
    for (std::size_t start = 0; !zeros && start < bytes.size(); start += kSectorSize.count()) {
      const std::int64_t mark = random_.below(std::int64_t{1} << 62);
      std::memcpy(&bytes[start + mark % 500], &mark, sizeof mark);
    }
    rig_.link.write(extent.start, bytes, Cause::kDemand, rig_.next());
  }

  void check(Extent extent) {
    const Buffer& data = rig_.read(extent.start.offset(), extent.bytes());
    RC_ASSERT(std::memcmp(data.data(), slice(model_, Lba{}, extent).data(), data.size()) == 0);
  }

  void fail(std::int64_t member) {
    const bool redundant = rig_.engine.hardware().array()->layout().survives({0});
    const bool degraded = !rig_.engine.hardware().array()->rebuilds().lost().empty();
    const std::string refusal =
        error_from([&] { rig_.set("fault.member-failure.member", std::to_string(member)); });
    if (refusal.empty()) {
      RC_ASSERT(rig_.each("memory_bytes")[member - 1] == 0);
    } else {
      RC_ASSERT(!redundant || degraded);
      RC_ASSERT(refusal.find(redundant ? "would lose data" : "no redundancy") != std::string::npos);
    }
  }

  const Case& kind_;
  Random random_;
  ArrayRig rig_;
  Buffer model_ = filled(kOddLunSize, 0);
};

struct EveryLayout : testing::TestWithParam<Case> {};

TEST_P(EveryLayout, ReadsAsAByteArrayThroughShiftsCleaningFailuresAndRebuilds) {
  std::map<std::string, std::int64_t> happened;
  EXPECT_TRUE(rc::check([&] {
    Trial trial(GetParam(), pick(1'000'000'000));
    for (int step = 0; step < 400; ++step) {
      trial.step();
    }
    const Json figures = trial.finish();
    for (const std::string& figure : GetParam().must_happen) {
      happened[figure] += figures[figure].get<std::int64_t>();
    }
  }));
  EXPECT_THAT(happened, testing::Each(testing::Pair(testing::_, testing::Gt(0))));
}

TEST_P(EveryLayout, TellsWhichSectorsTakeSpace) {
  std::optional<ArrayRig> rig;
  EXPECT_TRUE(behaves_like_a_byte_array([&rig](Bytes size) {
    std::vector<Assignment> keys = GetParam().keys;
    keys.push_back({"size", to_text(size)});
    return rig.emplace(keys).store.get();
  }));
}

Case geared(std::string name, const std::string& layout, const std::string& level) {
  return {std::move(name),
          {{"layout", layout},
           {"disks", "6"},
           {"gears", "3,5"},
           {"gear-level", level},
           {"bucket-spacing", "2"}},
          {"0", "3", "5", "6"},
          {"shifts_up", "shifts_down", "copied_bytes", level == "raid5" ? "rebuilds" : "disks"}};
}

Case chained(std::string name, const std::string& layout, const std::string& disks) {
  return {std::move(name),
          {{"layout", layout},
           {"disks", disks},
           {"chunk-size", "256K"},
           {"segment-size", "64K"},
           {"log-size", disks == "3" ? "2112K" : "1472K"}},
          {},
          {"rebuilds", "held_reads", layout == "fast" ? "cleaned_bytes" : "chunks"}};
}

INSTANTIATE_TEST_SUITE_P(
    Array, EveryLayout,
    testing::Values(Case{"Raid0", {{"disks", "3"}}},
                    Case{"Raid1", {{"layout", "raid1"}, {"disks", "3"}}, {}, {"rebuilds"}},
                    Case{"Raid5", {{"layout", "raid5"}, {"disks", "4"}}, {}, {"rebuilds"}},
                    geared("Paraid", "paraid", "raid0"), geared("Paraid5", "paraid", "raid5"),
                    geared("EParaid", "e-paraid", "raid0"), geared("EParaid5", "e-paraid", "raid5"),
                    chained("Fast", "fast", "3"), chained("FastOfTwoGroups", "fast", "6"),
                    chained("FastBaseline", "fast-baseline", "3")),
    testing::PrintToStringParamName());

}  // namespace
}  // namespace prostore
