#include "cli/plot.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "cli/output.h"
#include "core/error.h"
#include "core/text.h"
#include "os/process.h"
#include "os/temporary_directory.h"

namespace prostore::cli {
namespace {

constexpr const char* kNoGnuplot =
    "plots need gnuplot; install it (sudo apt-get install gnuplot-nox)";
constexpr int kPanelPixels = 360;
constexpr int kPanelRows = 20;

// gnuplot substitutes nothing between single quotes, so a name from a user's file stays text.
std::string quoted(const std::string& text) {
  std::string result = "'";
  for (const char letter : text) {
    const bool special = letter == '\'' || letter == '`' || letter == '\\' || letter == '@' ||
                         static_cast<unsigned char>(letter) < ' ';
    result += special ? ' ' : letter;
  }
  return result + "'";
}

std::string script_for(const std::vector<Panel>& panels, const std::string& setup) {
  std::string script =
      fmt::format("{}\nset key bottom right\nset yrange [0:*]\nset multiplot layout {},1\n", setup,
                  panels.size());
  for (const Panel& panel : panels) {
    std::vector<std::string> plots;
    std::string data;
    for (const Series& series : panel.series) {
      plots.push_back(fmt::format("'-' with lines linewidth 2 title {}", quoted(series.name)));
      for (const auto& [x, y] : series.points) {
        data += fmt::format("{} {}\n", x, y);
      }
      data += "e\n";
    }
    script +=
        fmt::format("set title {}\nset xlabel {}\nset ylabel {}\nplot {}\n{}", quoted(panel.title),
                    quoted(panel.x_label), quoted(panel.y_label), fmt::join(plots, ", "), data);
  }
  return script + "unset multiplot\n";
}

std::string draw(const std::vector<Panel>& panels, const std::string& setup) {
  const auto gnuplot = find_program("gnuplot");
  if (!gnuplot) {
    throw Failure(kNoGnuplot);
  }
  const TemporaryDirectory folder;
  write_file(folder.path() / "plot", script_for(panels, setup));
  const Outcome outcome =
      run({.arguments = {*gnuplot, "--default-settings", folder.path() / "plot"}}, 1min);
  if (outcome.status != 0) {
    throw Failure("gnuplot failed: " + outcome.errors);
  }
  return outcome.output;
}

}  // namespace

void check_plot_file(const std::string& file) {
  if (!canonical_name(file).ends_with(".svg") && !canonical_name(file).ends_with(".png")) {
    throw InputError(
        fmt::format("--plot: cannot tell the format of {}; end it in .svg or .png", file));
  }
}

void save_plot(const std::vector<Panel>& panels, const std::string& file) {
  const char* terminal = canonical_name(file).ends_with(".svg") ? "svg" : "pngcairo";
  write_file(
      file,
      draw(panels,
           fmt::format("set terminal {} size 720,{} noenhanced background 'white' "
                       "font 'sans,12'\nset grid\nset border 3\nset tics nomirror\n"
                       "set linetype 1 linecolor '#0072b2'\nset linetype 2 linecolor '#d55e00'",
                       terminal, kPanelPixels * panels.size())));
}

void print_plot(std::vector<Panel> panels) {
  // A label beside the axis would take a third of the width.
  for (Panel& panel : panels) {
    panel.title += ": " + std::exchange(panel.y_label, {});
  }
  try {
    print_line(draw(panels, fmt::format("set terminal dumb size 79,{} noenhanced nofeed\nset "
                                        "border 3\nset tics nomirror scale 0",
                                        kPanelRows * panels.size())));
  } catch (const Failure& failure) {
    spdlog::warn("{}", failure.what());
  }
}

}  // namespace prostore::cli
