// Checks a guess at a table's layout against the values in its first rows.
#pragma once

#include "lab/traces/formats/header.h"
#include "lab/traces/formats/layout.h"

namespace prostore {

// Throws InputError, without the place, if the values speak against the layout. A weaker doubt
// becomes one of its notes. What the header states is not doubted.
void check_plausibility(TableLayout& layout, const std::vector<Heading>& header,
                        const RowSample& sample);

}  // namespace prostore
