#pragma once

#include "core/settings.h"

namespace prostore {

struct CacheConfig {
  Bytes capacity = 256_MiB;
  Duration expiry = 30s;  // Linux's dirty_expire_centisecs.
  Bytes read_ahead;       // Zero: none.

  void declare(Settings& settings) {
    settings.declare("cache", capacity, {64_KiB, kLargestSize}, "Size of the write-back cache");
    settings.declare("expiry", expiry, {0s, 24h}, "Age at which dirty data is written back");
    settings.declare("read-ahead", read_ahead, {Bytes{}, 16_MiB},
                     "Largest read ahead of a sequential reader; Linux has 128K (default: none)");
  }
};

}  // namespace prostore
