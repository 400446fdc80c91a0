// What a table's header says about its columns.
#pragma once

#include <span>

#include "lab/traces/formats/fields.h"
#include "lab/traces/formats/sample.h"

namespace prostore {

// The unit of a heading that names one which no field has, such as minutes or pages.
inline constexpr std::string_view kForeignUnit = "?";

struct Heading {
  std::string text;
  TraceField
      field;  // Its role is kSkipped for an unknown name, and its unit is empty if none is named.
  // A name such as LBA means sectors, but some files put it over bytes.
  bool hints_at_sectors = false;
  bool names_a_program = false;  // The column's cells may hold spaces.
};

// The headings in the last of `lines` that is a header of the sample's rows, or none.
std::vector<Heading> find_header(std::span<const std::string> lines, const RowSample& sample);

}  // namespace prostore
