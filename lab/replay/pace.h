#pragma once

#include <array>

#include "core/settings.h"

namespace prostore::replay {

enum class Mode { kTimed, kLoad, kFast };
inline constexpr std::array kModeNames{"timed", "load", "fast"};

// How a trace is paced. docs/traces.md describes each setting.
struct Pace {
  static constexpr int kDeepest = 4096;

  Mode mode = Mode::kTimed;
  double speed = 1;
  int depth = 0;  // The most requests outstanding. Zero selects the mode's default.

  int most_outstanding() const { return depth > 0 ? depth : mode == Mode::kFast ? 32 : 1024; }

  void declare(Settings& settings) {
    settings.declare_choice("mode", mode, {kModeNames.begin(), kModeNames.end()},
                            "timed keeps the trace's times, load its outstanding I/Os, and fast "
                            "only its order");
    settings.declare("speed", speed, {1e-3, 1e9}, "How many times as fast as the trace to play");
    settings.declare("depth", depth, {0, kDeepest},
                     "Most outstanding requests (default: 1024, or 32 in fast mode)");
  }
};

}  // namespace prostore::replay
