// From a header's names and units to the fields of its table. Everything here throws InputError,
// without the place.
#pragma once

#include "lab/traces/formats/header.h"

namespace prostore {

// The first column whose heading means something other than its field.
std::optional<std::size_t> first_clash(const TraceFields& fields,
                                       const std::vector<Heading>& header, const RowSample& sample);

// A known format's fields, with the units that the header names in place of the format's own.
TraceFields with_units_of(const std::vector<Heading>& header, TraceFields fields,
                          const RowSample& sample);

// The fields of a table of no known format. A unit that the header leaves out must be evident from
// the values, or for the time be given as `time_unit`.
TraceFields fields_from_header(const std::vector<Heading>& header, const RowSample& sample,
                               std::string_view time_unit);

}  // namespace prostore
