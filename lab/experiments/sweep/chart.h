#pragma once

#include "lab/experiments/sweep/sheet.h"
#include "lab/plot/plot.h"

namespace prostore::sweep {

// Which columns of a sheet to plot.
struct ChartChoice {
  // If empty, the first varied key; `seed` is chosen only if nothing else is varied.
  std::string x;
  std::vector<std::string> y;  // If empty, `mean_ms`, or the sheet's first figure if it lacks that.
};

// Returns a panel for each column in `choice.y`. A panel has a series for each combination of the
// other varied settings, averaged over seeds. Throws InputError for a key that the sheet lacks.
// That check also works on a sheet without rows.
std::vector<Panel> chart(const Sheet& sheet, const ChartChoice& choice);

}  // namespace prostore::sweep
