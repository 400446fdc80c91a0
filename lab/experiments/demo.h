#pragma once

#include <functional>
#include <string>

#include "core/histogram.h"
#include "core/settings.h"

namespace prostore {

struct DemoConfig {
  std::string disk = "cheetah-10k7";
  Duration duration = 50s;

  void declare(Settings& settings);
  // The age at which dirty data is written back. Linux's 30 s is shortened so that each half of the
  // run has two write-backs.
  Duration expiry() const { return duration / 5; }
};

// What the reader saw in one half of the run.
struct DemoPhase {
  Histogram reads;
  std::int64_t pulls = 0;
};

struct DemoResult {
  DemoPhase flush_off;
  DemoPhase flush_on;
};

struct DemoProgress {
  Duration elapsed;
  bool flushing;
  Bytes dirty;          // In the writer's cache.
  Duration worst_read;  // The slowest read since the previous report.
};

// Serves a disk, runs a reader and a writer against it over iSCSI, and turns flushing on halfway.
// Blocks until the run ends, and calls `on_progress` on the calling thread every second. Throws
// InputError or Failure.
DemoResult run_demo(const DemoConfig& config,
                    const std::function<void(const DemoProgress&)>& on_progress);

}  // namespace prostore
