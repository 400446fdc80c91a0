// What a table's header says about its columns.
#pragma once

#include <span>

#include "lab/traces/formats/fields.h"
#include "lab/traces/formats/sample.h"

namespace prostore {

// Stands for a unit that a heading names but that is not supported, such as minutes or pages.
inline constexpr std::string_view kUnsupportedUnit = "?";

// The title of one column, and what it says about the column's meaning.
struct Heading {
  std::string text;
  // The role is kSkipped if the name is unknown. The unit is empty if none is named.
  TraceField field;
  // A name such as LBA means sectors, but some files put it over bytes.
  bool hints_at_sectors = false;
  bool names_a_program = false;  // The column holds process names, which may have spaces.
};

// Searches `lines` backwards for a header that fits the sample's rows, and returns its headings.
// Returns an empty list if there is none.
std::vector<Heading> find_header(std::span<const std::string> lines, const RowSample& sample);

}  // namespace prostore
