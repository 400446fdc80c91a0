#include "emulator/array/config.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/strings.h"

namespace prostore {
namespace {

// Preloading a chunk visits each of its segments, and blocks a live server's event loop meanwhile.
constexpr int kMostSegmentsInAChunk = 16'384;

int fewest_disks(ArrayKind kind) {
  return kind == ArrayKind::kRaid0 ? 1 : kind == ArrayKind::kRaid1 ? 2 : 3;
}

// A key counts as given only if it differs from its default, since `ctl config` writes out every
// key.
void refuse_keys_of_other_layouts(ArrayConfig config, const ArrayConfig::Origin& origin_of) {
  struct Use {
    const char* key;
    bool applies;
    const char* layouts;
  };
  const std::array<Use, 7> uses = {{
      {"gears", config.has_gears(), "paraid or e-paraid"},
      {"gear-level", config.has_gears(), "paraid or e-paraid"},
      {"soft-state-at", config.has_gears(), "paraid"},
      {"bucket-spacing", config.has_gears(), "e-paraid"},
      {"chunk-size", config.has_chains(), "fast or fast-baseline"},
      {"segment-size", config.has_chains(), "fast"},
      {"log-size", config.has_chains(), "fast"},
  }};
  ArrayConfig untouched;
  Settings defaults;
  Settings given;
  untouched.declare(defaults);
  config.declare(given);
  for (const Use& use : uses) {
    if (!use.applies && given.at(use.key).get() != defaults.at(use.key).get()) {
      throw InputError(fmt::format("{}: {} has no use for {}; leave it out, or give --layout {}",
                                   origin_of(use.key), config.name(), use.key, use.layouts));
    }
  }
}

void check_disks(const ArrayConfig& config) {
  if (config.has_chains() && config.disks % kChainLength != 0) {
    throw InputError(fmt::format(
        "{} takes its disks in groups of three, and has {}; give --disks {}", config.name(),
        config.disks, std::max(config.disks / kChainLength, 1) * kChainLength));
  }
  const int fewest =
      config.has_gears() ? fewest_disks(config.gear_level) + 1 : fewest_disks(config.kind);
  if (config.disks < fewest) {
    throw InputError(fmt::format(
        "{} needs at least {} disks{}, and has {}; give --disks {}", config.name(), fewest,
        config.has_gears() ? ", so that a low gear can stop one" : "", config.disks, fewest));
  }
}

}  // namespace

const std::vector<std::string>& array_kind_names() {
  static const std::vector<std::string> names = {"raid0",    "raid1", "raid5",        "paraid",
                                                 "e-paraid", "fast",  "fast-baseline"};
  return names;
}

void ArrayConfig::declare(Settings& settings) {
  settings.declare("disks", disks, {1, 64}, "Drives of that kind to make an array of");
  settings.declare_choice("layout", kind, array_kind_names(),
                          "Of the array: raid0, raid1, raid5, paraid, e-paraid, fast or "
                          "fast-baseline");
  settings.declare("stripe-unit", stripe_unit, {kPageSize, 1_GiB},
                   "Bytes on one drive before the next");
  settings.declare("gears", gears,
                   "N,N,...: the disks that spin in PARAID's low gears (default: three quarters)");
  settings.declare_choice("gear-level", gear_level, {"raid0", "raid1", "raid5"},
                          "The RAID level of each of PARAID's gears: raid0 or raid5");
  settings.declare("soft-state-at", soft_state_at, {0, 1},
                   "How far into each disk paraid's soft state starts, if it fits there");
  settings.declare("bucket-spacing", bucket_spacing, {1, 65'536},
                   "Stripe units between e-paraid's buckets");
  settings.declare("chunk-size", chunk_size, {64_KiB, 1024_GiB},
                   "How much of a LUN FAST allocates at a time");
  settings.declare("segment-size", segment_size, {64_KiB, 64_MiB},
                   "How much of FAST's log is cleaned at a time");
  settings.declare("log-size", log_size, {1_MiB, kLargestSize},
                   "Size of the log on each of FAST's tails (default: the whole disk)");
}

std::vector<int> ArrayConfig::gear_sizes() const {
  const int fewest = fewest_disks(gear_level);
  std::vector<int> sizes;
  for (const auto& text : split_list(gears)) {
    const int size = parse<int>(text);
    if (size < fewest || size > disks) {
      throw InputError(fmt::format("a gear in {} over {} disks has from {} to {} of them, not {}",
                                   array_kind_names()[static_cast<std::size_t>(gear_level)], disks,
                                   fewest, disks, size));
    }
    sizes.push_back(size);
  }
  if (sizes.empty()) {
    sizes.push_back(std::max(disks * 3 / 4, fewest));
  }
  sizes.push_back(disks);
  std::ranges::sort(sizes);
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  if (sizes.size() == 1) {
    throw InputError(fmt::format("no gear stops a disk; give one of fewer than {}", disks));
  }
  return sizes;
}

void ArrayConfig::check(Bytes drive_capacity, const Origin& origin_of) const {
  refuse_keys_of_other_layouts(*this, origin_of);
  if (!exists()) {
    return;
  }
  if (gear_level == ArrayKind::kRaid1) {
    throw InputError(origin_of("gear-level") +
                     ": a mirror's disks each hold everything, and need no soft state; give raid0 "
                     "or raid5");
  }
  with_error_context(origin_of("layout"), [this] { check_disks(*this); });
  if (has_gears()) {
    with_error_context(origin_of("gears"), [this] { gear_sizes(); });
  }
  const auto check_piece = [&](const char* key, Bytes size, Bytes usual) {
    if (!size.is_multiple_of(kSectorSize) || size > drive_capacity) {
      throw InputError(
          fmt::format("{}: {} is {}; try {}", origin_of(key), to_text(size),
                      size > drive_capacity ? "larger than a drive" : "not whole 512-byte sectors",
                      to_text(usual)));
    }
  };
  const ArrayConfig usual;
  check_piece("stripe-unit", stripe_unit, usual.stripe_unit);
  if (has_chains()) {
    check_piece("chunk-size", chunk_size, usual.chunk_size);
    check_piece("segment-size", segment_size, usual.segment_size);
    check_piece("log-size", log_size, drive_capacity.round_down(1_MiB));
  }
  if (kind == ArrayKind::kFast && chunk_size > segment_size * kMostSegmentsInAChunk) {
    throw InputError(
        fmt::format("{}: a chunk has at most {} segments; give up to {}, or larger segments",
                    origin_of("chunk-size"), kMostSegmentsInAChunk,
                    to_text(segment_size * kMostSegmentsInAChunk)));
  }
}

void GearPolicy::declare(Settings& settings) {
  settings.declare("paraid.window", window, {100ms, 24h},
                   "The past over which PARAID takes the spinning disks' utilization");
  settings.declare("paraid.up-at", up_at, {0, 1}, "The utilization above which it shifts up");
  settings.declare("paraid.down-at", down_at, {0, 1}, "The utilization below which it shifts down");
}

void ArrayTuning::declare(Settings& settings) {
  settings.declare("array.bandwidth", bandwidth, {Bytes{}, 1024_GiB},
                   "Bytes a second that an array's controller moves for clients; 0 is no cap");
  settings.declare("rebuild.delay", rebuild_delay, {0s, kYear},
                   "From a member's failure until a spare is in its place");
  settings.declare("rebuild.rate", rebuild_rate, {Bytes{}, 1024_GiB},
                   "Most bytes a second that a rebuild writes; 0 is no cap");
  shifting.declare(settings);
  settings.declare("fast.steal", steal, "FAST's other nodes take random reads off the head");
  settings.declare("fast.steal-after", steal_after, {0s, 1h},
                   "How long a node must have had no work of its own before it steals");
  settings.declare("fast.hop", hop, {0s, 1s},
                   "A write's time from one node of a chain to the next");
  settings.declare("fast.buffer", node_buffer, {1_MiB, 1024_GiB},
                   "Unwritten data that a head or middle node holds");
  settings.declare("fast.expiry", node_expiry, {0s, 1h}, "The age at which it writes that out");
  settings.declare("fast.lease", lease, {0s, 1h},
                   "How long a LUN stays with a client that has gone quiet; 0 lets clients share");
  settings.declare("fast.preloaded", preloaded,
                   "Take each chunk to be full of data when it is first used, even by a read");
}

}  // namespace prostore
