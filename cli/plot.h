// Figures, drawn by gnuplot.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace prostore::cli {

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
};

struct Panel {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
};

// Throws InputError unless the name ends in .svg or .png.
void check_plot_file(const std::string& file);

// Writes the panels, one above the other. Throws InputError or Failure.
void save_plot(const std::vector<Panel>& panels, const std::string& file);
// Draws them in characters on standard output. Without gnuplot it only warns.
void print_plot(std::vector<Panel> panels);

}  // namespace prostore::cli
