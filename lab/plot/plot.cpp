#include "lab/plot/plot.h"

#include <absl/strings/str_replace.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cmath>
#include <fstream>

#include "core/error.h"
#include "core/escape.h"
#include "os/process.h"
#include "os/temporary_directory.h"

namespace prostore {
namespace {

constexpr int kPanelPixels = 360;
constexpr int kPanelRows = 20;
constexpr double kMargin = 0.02;  // The fraction of an axis added beyond its outermost ticks.
constexpr std::size_t kLongestLabel = 72;
// Okabe and Ito's colours, which the colour-blind can tell apart.
constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                              "#e69f00", "#56b4e9", "#000000", "#8c8c8c"};
constexpr std::array kMarks{7, 5, 9, 13, 11, 6, 4, 8};
// Characters that are special to gnuplot's parser, to its format strings, or in SVG, where gnuplot
// does not always escape them.
constexpr std::string_view kSpecial = "'\"`\\@%<>&";

// A character of Unicode's private use area, which stands in for a special one until the SVG is
// made.
std::string stand_in(char letter) {
  return {'\xee', char(0x80 | letter >> 6), char(0x80 | (letter & 0x3f))};
}

std::string shortened(std::string text) {
  std::size_t letters = 0;
  const auto end = std::ranges::find_if(
      text, [&letters](char byte) { return (byte & 0xc0) != 0x80 && ++letters > kLongestLabel; });
  return end == text.end() ? text : std::string(text.begin(), end) + "...";
}

// By default gnuplot widens a logarithmic axis to whole decades. These ticks enclose the points
// more tightly. None are returned if the range is so wide that it does not matter.
std::vector<Tick> logarithmic_ticks(const std::vector<Series>& all) {
  constexpr double kWidestRange = 1e4;
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (const Series& series : all) {
    for (const auto& [x, y] : series.points) {
      least = std::min(least, x);
      most = std::max(most, x);
    }
  }
  std::vector<Tick> ticks;
  if (least >= most || most / least > kWidestRange) {
    return ticks;
  }
  for (double decade = std::floor(std::log10(least));; ++decade) {
    for (const int digit : {1, 2, 5}) {
      const double place = digit * std::pow(10, decade);
      if (place <= least) {
        ticks.clear();
      }
      ticks.push_back({place, fmt::format("{:g}", place)});
      if (place >= most) {
        return ticks;
      }
    }
  }
}

class Script {
 public:
  explicit Script(Canvas canvas) : canvas_(canvas) {}

  std::string of(Panel panel) const {
    leave_out_what_has_no_place(panel);
    if (panel.log_x && panel.ticks.empty()) {
      panel.ticks = logarithmic_ticks(panel.series);
    }
    std::string script = axes(panel);
    std::vector<std::string> plots;
    std::string data;
    for (std::size_t index = 0; index < panel.series.size(); ++index) {
      const std::string points = data_of(panel, index);
      plots.push_back(
          fmt::format("'-' {} title {}", style_of(panel, index), quoted(panel.series[index].name)));
      data += points;
      if (panel.style == Panel::Style::kBars) {
        plots.emplace_back(
            "'-' using 1:2:(sprintf($2 < 1000 ? '%.3g' : '%.0f', $2)) with labels offset 0,0.6 "
            "notitle");
        data += points;
      }
    }
    if (plots.empty()) {
      return script + "unset logscale\nplot [0:1][0:1] -1 notitle\n";
    }
    return fmt::format("{}plot {}\n{}", script, fmt::join(plots, ", "), data);
  }

 private:
  static void leave_out_what_has_no_place(Panel& panel) {
    std::erase_if(panel.ticks,
                  [&panel](const Tick& tick) { return panel.log_x && tick.place <= 0; });
    for (Series& series : panel.series) {
      std::erase_if(series.points, [&panel](const auto& point) {
        return (panel.log_x && point.first <= 0) || (panel.log_y && point.second <= 0);
      });
    }
    std::erase_if(panel.series, [](const Series& series) { return series.points.empty(); });
  }

  static double bar_width(const Panel& panel) {
    return 0.7 / double(std::max<std::size_t>(panel.series.size(), 1));
  }

  static std::string data_of(const Panel& panel, std::size_t index) {
    const double shift =
        panel.style == Panel::Style::kBars
            ? bar_width(panel) * (double(index) - double(panel.series.size() - 1) / 2)
            : 0;
    std::string data;
    for (const auto& [x, y] : panel.series[index].points) {
      data += fmt::format("{} {}\n", x + shift, y);
    }
    return data + "e\n";
  }

  std::string style_of(const Panel& panel, std::size_t index) const {
    if (canvas_ == Canvas::kCharacters) {
      return "with lines";
    }
    const std::string colour = fmt::format("linecolor '{}'", kColours.at(index % kColours.size()));
    if (panel.style == Panel::Style::kBars) {
      return "with boxes fillstyle solid noborder " + colour;
    }
    if (panel.series[index].is_reference) {
      return "with lines linewidth 2 dashtype (5,4) " + colour;
    }
    if (panel.style == Panel::Style::kLines) {
      return "with lines linewidth 2 " + colour;
    }
    return fmt::format("with linespoints linewidth 2 pointtype {} pointsize 0.8 {}",
                       kMarks.at(index % kMarks.size()), colour);
  }

  std::string axes(const Panel& panel) const {
    std::string script =
        fmt::format("set title {}\nset xlabel {}\nset ylabel {}\nunset logscale\nset autoscale\n",
                    quoted(panel.title), quoted(panel.x_label), quoted(panel.y_label));
    script += panel.log_x ? "set logscale x\n" : "";
    script += panel.log_y ? "set logscale y\n" : "set yrange [*<0:0<*]\n";
    if (panel.style == Panel::Style::kBars) {
      script += fmt::format(
          "set boxwidth {}\nset xrange [0.4:{}.6]\nset offsets 0, 0, graph 0.06, 0\nset grid "
          "noxtics\n",
          0.9 * bar_width(panel), panel.ticks.size());
    } else if (panel.ticks.size() > 1) {
      const auto [first, last] = std::ranges::minmax(panel.ticks, {}, &Tick::place);
      // A mark on the very edge could be rounded off it.
      const double factor = panel.log_x ? std::pow(last.place / first.place, kMargin) : 1;
      const double gap = panel.log_x ? 0 : (last.place - first.place) * kMargin;
      script += fmt::format("set xrange [{:e}:{:e}]\n", first.place / factor - gap,
                            last.place * factor + gap);
    }
    std::vector<std::string> ticks;
    ticks.reserve(panel.ticks.size());
    for (const Tick& tick : panel.ticks) {
      ticks.push_back(fmt::format("{} {:e}", quoted(tick.label), tick.place));
    }
    return script + (ticks.empty() ? "set xtics autofreq\n"
                                   : fmt::format("set xtics ({})\n", fmt::join(ticks, ", ")));
  }

  std::string quoted(const std::string& text) const {
    std::string result = "'";
    for (const char letter : shortened(printable(text))) {
      if (kSpecial.find(letter) != std::string_view::npos && canvas_ == Canvas::kSvg) {
        result += stand_in(letter);
      } else {
        // Any other character is harmless in single quotes, except in tick labels and SVG.
        result +=
            std::string_view("'`\\@\t\n").find(letter) == std::string_view::npos ? letter : ' ';
      }
    }
    return result + "'";
  }

  Canvas canvas_;
};

std::filesystem::path find_gnuplot() {
  const auto gnuplot = find_program("gnuplot");
  if (!gnuplot) {
    throw Failure("plots need gnuplot; install it (sudo apt-get install gnuplot-nox)");
  }
  return *gnuplot;
}

std::string run_gnuplot(const std::string& script) {
  const TemporaryDirectory folder;
  const std::filesystem::path file = folder.path() / "plot";
  if (!(std::ofstream(file) << script).flush()) {
    throw_system_failure("cannot write " + file.string());
  }
  const Outcome outcome = run({.arguments = {find_gnuplot(), "--default-settings", file}}, 1min);
  if (outcome.status != 0) {
    throw Failure("gnuplot failed: " + outcome.errors);
  }
  return outcome.output;
}

std::string setup_for(Canvas canvas, int panels) {
  if (canvas == Canvas::kCharacters) {
    return fmt::format(
        "set terminal dumb size 79,{} noenhanced nofeed\nset border 3\nset tics nomirror scale "
        "0\nset key bottom right\n",
        kPanelRows * panels);
  }
  return fmt::format(
      "set encoding utf8\nset terminal {} size 720,{} noenhanced background 'white' font "
      "'sans-serif,13'\n"
      "set grid linetype 1 linecolor '#e4e4e4'\nset border 3 back\nset tics nomirror out scale "
      "0.6, 0.3\n"
      "set key above left horizontal Left reverse samplen 2.5 height 0.5\n",
      canvas == Canvas::kSvg ? "svg" : "pngcairo", kPanelPixels * panels);
}

std::string with_special_characters(const std::string& svg) {
  std::vector<std::pair<std::string, std::string>> back;
  for (const char letter : kSpecial) {
    back.emplace_back(stand_in(letter), markup_text({&letter, 1}));
  }
  return absl::StrReplaceAll(svg, back);
}

}  // namespace

void require_gnuplot() { find_gnuplot(); }

std::string render(const std::vector<Panel>& panels, Canvas canvas) {
  std::string script = setup_for(canvas, int(panels.size()));
  script += fmt::format("set multiplot layout {},1\n", panels.size());
  for (const Panel& panel : panels) {
    script += Script(canvas).of(panel);
  }
  const std::string drawing = run_gnuplot(script + "unset multiplot\n");
  return canvas == Canvas::kSvg ? with_special_characters(drawing) : drawing;
}

std::string render_figure(Panel panel, const std::string& id) {
  const std::string title = markup_text(std::exchange(panel.title, {}));
  const std::string svg =
      run_gnuplot(setup_for(Canvas::kSvg, 1) + Script(Canvas::kSvg).of(std::move(panel)));
  // Labels hold stand-ins for quotes and <, so these patterns can match only tags.
  return with_special_characters(
      absl::StrReplaceAll(svg, {{"<title>Gnuplot</title>", "<title>" + title + "</title>"},
                                {" id='", " id='" + id},
                                {" id=\"", " id=\"" + id},
                                {"href='#", "href='#" + id}}));
}

}  // namespace prostore
