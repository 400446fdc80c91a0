// Derives a table's fields from the names and units in its header. Errors are InputError without
// the file and line, which the caller adds.
#pragma once

#include "lab/traces/formats/header.h"

namespace prostore {

// Returns the first column whose heading contradicts its field, or nullopt if all agree.
std::optional<std::size_t> first_clash(const TraceFields& fields,
                                       const std::vector<Heading>& header, const RowSample& sample);

// Returns the `fields` of a known format, with each unit replaced by the one that the header names.
TraceFields with_units_of(const std::vector<Heading>& header, TraceFields fields,
                          const RowSample& sample);

// Returns the fields of a table that has no known format. Throws if the header leaves out a unit
// and the sample's values do not make it evident. `time_unit`, unless empty, sets the timestamps'
// unit.
TraceFields fields_from_header(const std::vector<Heading>& header, const RowSample& sample,
                               std::string_view time_unit);

}  // namespace prostore
