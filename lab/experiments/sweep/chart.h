#pragma once

#include "lab/experiments/sweep/sheet.h"
#include "lab/plot/plot.h"

namespace prostore::sweep {

struct ChartChoice {
  std::string x;               // Empty: the first varied key, and `seed` only if it is alone.
  std::vector<std::string> y;  // Empty: `mean_ms` if the sheet has it, or else its first figure.
};

// A panel for each of `y`, with a series for each combination of the other varied settings, and the
// mean over seeds. Throws InputError for a key that the sheet lacks, also if it has no rows yet.
std::vector<Panel> chart(const Sheet& sheet, const ChartChoice& choice);

}  // namespace prostore::sweep
