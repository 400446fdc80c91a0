// A command's plot, in a file or on the terminal.
#pragma once

#include "lab/plot/plot.h"

namespace prostore::cli {

// Throws InputError unless the name ends in .svg or .png.
void check_plot_file(const std::string& file);

// Writes the panels, one above the other. Throws InputError or Failure.
void save_plot(const std::vector<Panel>& panels, const std::string& file);
// Draws them in characters on standard output. Without gnuplot it only warns.
void print_plot(std::vector<Panel> panels);

}  // namespace prostore::cli
