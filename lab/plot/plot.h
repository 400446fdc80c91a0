// Figures, drawn by gnuplot. Any text may come from a user's file.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace prostore {

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;
  bool is_reference = false;  // Dashed, and without marks.
};

struct Tick {
  double place;
  std::string label;
};

struct Panel {
  enum class Style { kLines, kMarkedLines, kBars };

  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  Style style = Style::kLines;
  std::vector<Tick> ticks;  // Of the horizontal axis. Empty: gnuplot chooses. Bars need 1, 2, ...
  // Such an axis leaves out the points that are not above zero.
  bool log_x = false;
  bool log_y = false;
};

enum class Canvas { kSvg, kPng, kCharacters };

// Each throws Failure, also if gnuplot is not installed.
void require_gnuplot();
// The panels, one above the other.
std::string render(const std::vector<Panel>& panels, Canvas canvas);
// An SVG for a page that prints the title as a caption. Its ids start with `id`, which has only
// letters, digits and _, so that several can be in one page.
std::string render_figure(Panel panel, const std::string& id);

}  // namespace prostore
