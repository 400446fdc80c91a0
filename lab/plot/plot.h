// Draws figures with gnuplot. All text is escaped, so it may come from a user's file.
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

// One chart, with its axes and its series.
struct Panel {
  enum class Style { kLines, kMarkedLines, kBars };

  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  Style style = Style::kLines;
  // The ticks of the horizontal axis. If it is empty, they are chosen automatically. Bars need
  // ticks at 1, 2 and so on.
  std::vector<Tick> ticks;
  // A logarithmic axis leaves out the points that are not above zero.
  bool log_x = false;
  bool log_y = false;
};

enum class Canvas { kSvg, kPng, kCharacters };

// Throws Failure if gnuplot is not installed.
void require_gnuplot();
// Draws the panels one above the other, and returns the image or text. Throws Failure if gnuplot is
// missing or fails.
std::string render(const std::vector<Panel>& panels, Canvas canvas);
// Returns an SVG to embed in a page. The title is not drawn, since the page prints it as a caption.
// Every id in the SVG starts with `id`, so that several figures can share a page; `id` may have
// only letters, digits and _. Throws Failure if gnuplot is missing or fails.
std::string render_figure(Panel panel, const std::string& id);

}  // namespace prostore
