#pragma once

#include "core/settings.h"
#include "core/signal.h"

namespace prostore {

inline constexpr Bytes kDefaultKeepRoom = 128_MiB;  // The most that the thesis tried (5.6.4).

inline void declare_keep(Settings& settings, Bytes& room) {
  settings.declare("keep", room, {Bytes{}, kSlotSize * kMostSlots},
                   "Memory that the disk may use for writes that it has not verified yet");
}

// The settings of a client's cache. The help texts below describe most of them.
struct CacheConfig {
  static constexpr Bytes kLeastCapacity = 64_KiB;

  Bytes capacity = 256_MiB;
  Bytes push_room = 256_MiB;  // Memory for pushed data when `capacity` is zero.
  Duration expiry = 30s;      // Linux's dirty_expire_centisecs.
  Bytes read_ahead;           // Zero turns read-ahead off.
  Bytes keep = kDefaultKeepRoom;
  double flush_point = 0.5;
  double memory_steepness = 100;
  double read_ahead_steepness = 2;
  // False when nobody looks at the data, as in a simulation. Pages then take little memory.
  bool holds_data = true;

  Bytes dirty_limit() const { return Bytes(std::int64_t(double(capacity.count()) * flush_point)); }

  void declare(Settings& settings) {
    settings.declare("cache", capacity, {kLeastCapacity, kLargestSize},
                     "Size of the write-back cache");
    declare_all_but_capacity(settings);
  }
  void declare_all_but_capacity(Settings& settings) {
    settings.declare("expiry", expiry, {0s, 24h}, "Age at which dirty data is written back");
    settings.declare("read-ahead", read_ahead, {Bytes{}, 16_MiB},
                     "Largest read ahead of a sequential reader; Linux has 128K (default: none)");
    declare_keep(settings, keep);
    settings.declare("flush-point", flush_point, {0, 0.9},
                     "Dirty share of the cache at which write-back starts; Linux has 0.1");
    settings.declare(
        "memory-k", memory_steepness, {kLeastSteepness, kMostSteepness},
        "Under pricing: the larger, the fuller the cache before it pays for write-back");
    settings.declare("read-ahead-k", read_ahead_steepness, {kLeastSteepness, kMostSteepness},
                     "Under pricing: the larger, the better read-ahead must work to be paid for");
  }
};

}  // namespace prostore
