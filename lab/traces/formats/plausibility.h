// Checks a guess at a table's layout against the values in its first rows.
#pragma once

#include "lab/traces/formats/header.h"
#include "lab/traces/formats/layout.h"

namespace prostore {

// Throws InputError, without the file and line, if the values contradict the layout. If they only
// cast doubt on it, a note is added to `layout.notes`. Roles and units that the header states are
// trusted.
void check_plausibility(TableLayout& layout, const std::vector<Heading>& header,
                        const RowSample& sample);

}  // namespace prostore
