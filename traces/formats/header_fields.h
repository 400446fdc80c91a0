// From a header's names and units to the fields of its table. Everything here throws InputError,
// without the place.
#pragma once

#include "traces/formats/header.h"

namespace prostore {

// The first column whose heading means something other than its field.
std::optional<std::size_t> first_clash(const Fields& fields, const std::vector<Heading>& header,
                                       const Sample& sample);

// A known format's fields, with the units that the header names in place of the format's own.
Fields with_units_of(const std::vector<Heading>& header, Fields fields, const Sample& sample);

// The fields of a table of no known format. A unit that the header leaves out must be evident from
// the values, or for the time be given as `time_unit`.
Fields fields_of(const std::vector<Heading>& header, const Sample& sample,
                 std::string_view time_unit);

}  // namespace prostore
