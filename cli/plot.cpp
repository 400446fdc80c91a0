#include "cli/plot.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "cli/output.h"
#include "core/error.h"
#include "core/text.h"

namespace prostore::cli {

void check_plot_file(const std::string& file) {
  if (!canonical_name(file).ends_with(".svg") && !canonical_name(file).ends_with(".png")) {
    throw InputError(
        fmt::format("--plot: cannot tell the format of {}; end it in .svg or .png", file));
  }
}

void save_plot(const std::vector<Panel>& panels, const std::string& file) {
  write_file(file,
             render(panels, canonical_name(file).ends_with(".svg") ? Canvas::kSvg : Canvas::kPng));
}

void print_plot(std::vector<Panel> panels) {
  // A label beside the axis would take a third of the width.
  for (Panel& panel : panels) {
    panel.title += ": " + std::exchange(panel.y_label, {});
  }
  try {
    print_line(render(panels, Canvas::kCharacters));
  } catch (const Failure& failure) {
    spdlog::warn("{}", failure.what());
  }
}

}  // namespace prostore::cli
