#pragma once

#include <iosfwd>

#include "lab/traces/placement.h"

namespace prostore {

// How a trace is written in another format.
struct Conversion {
  enum class Format { kByName, kFio, kMsr };

  TraceOptions options;
  PlacementConfig placement;
  Format to = Format::kByName;
  int luns = 0;        // Zero: each device keeps its number, unless `placement` gives it a LUN.
  Bytes size;          // Of each LUN. Zero: no limit.
  std::string target;  // See IologWriter. Empty: "device-{}".

  void declare(Settings& settings);

  // Settles `to` by the output's name, and checks that the settings go together. Throws InputError.
  void prepare_for(const std::string& output);

  // After `prepare_for`. It stops early if `out` fails, and gives the notes for the user. Throws
  // InputError.
  std::vector<std::string> run(const std::string& input, std::ostream& out) const;
};

}  // namespace prostore
