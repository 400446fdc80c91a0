#pragma once

#include <iosfwd>

#include "lab/traces/placement.h"

namespace prostore {

// Converts a trace to fio's iolog or to the MSR format.
struct Conversion {
  enum class Format { kByName, kFio, kMsr };

  TraceOptions options;
  PlacementConfig placement;
  Format to = Format::kByName;
  // How many LUNs to map the devices onto. With zero, each device keeps its number unless
  // `placement` gives it a LUN.
  int luns = 0;
  Bytes size;          // The size of each LUN. Zero means no limit.
  std::string target;  // The path written in an iolog; see IologWriter. Empty means "device-{}".

  void declare(Settings& settings);

  // Chooses the format from the output's extension if `to` is kByName, and checks that the settings
  // are consistent. Throws InputError.
  void prepare_for(const std::string& output);

  // Converts the trace at `input`, and returns warnings for the user. Call `prepare_for` first. If
  // `out` fails, it stops early without throwing, so the caller must check `out`. Throws
  // InputError.
  std::vector<std::string> run(const std::string& input, std::ostream& out) const;
};

}  // namespace prostore
