#include "lab/experiments/sweep/chart.h"

#include <absl/strings/numbers.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "core/error.h"
#include "lab/experiments/grid.h"

namespace prostore::sweep {
namespace {

constexpr std::string_view kSeed = "seed";
constexpr std::size_t kMostTicks = 12;
// Values that span this factor in few steps were most likely chosen by multiplying.
constexpr double kLogarithmicSpan = 16;

std::size_t index_of(const std::string& key, const std::vector<std::string>& keys,
                     std::string_view flag) {
  const auto found = std::ranges::find(keys, canonical_name(key), canonical_name);
  if (found == keys.end()) {
    throw InputError(fmt::format("{}: this sweep has no such \"{}\"; choose from {}", flag, key,
                                 fmt::join(keys, ", ")));
  }
  return found - keys.begin();
}

// Assigns numbers to strings, in order of first appearance.
class Numbering {
 public:
  std::size_t of(const std::string& text) {
    const auto [entry, is_new] = numbers_.try_emplace(text, texts_.size());
    if (is_new) {
      texts_.push_back(text);
    }
    return entry->second;
  }
  const std::vector<std::string>& texts() const { return texts_; }

 private:
  std::map<std::string, std::size_t> numbers_;
  std::vector<std::string> texts_;
};

struct Mean {
  double sum = 0;
  int count = 0;
};

std::string shown(const std::string& value) { return value.empty() ? "none" : value; }

std::string series_of(const Sheet& sheet, const std::vector<std::string>& fields, std::size_t x) {
  std::vector<std::string> words;
  for (std::size_t axis = 0; axis < sheet.varied.size(); ++axis) {
    if (axis != x && sheet.varied[axis] != kSeed) {
      words.push_back(fmt::format("{}={}", sheet.varied[axis], shown(fields[1 + axis])));
    }
  }
  return fmt::format("{}", fmt::join(words, " "));
}

// Numbers, sizes and times are drawn to scale as a curve. Any other labels are drawn as bars.
void lay_out(const std::vector<std::string>& labels, Panel& panel) {
  const lab::Axis axis{.labels = labels};
  const bool numeric = labels.size() > 1 && axis.numeric();
  for (int index = 0; index < std::ssize(labels); ++index) {
    panel.ticks.push_back({numeric ? *axis.position(index) : index + 1, shown(labels[index])});
  }
  panel.style = numeric ? Panel::Style::kMarkedLines : Panel::Style::kBars;
  if (numeric && labels.size() <= kMostTicks) {
    const auto [least, most] = std::ranges::minmax(panel.ticks, {}, &Tick::place);
    panel.log_x = least.place > 0 && most.place >= kLogarithmicSpan * least.place;
  }
}

Panel panel_of(const Sheet& sheet, std::size_t x, std::size_t y) {
  Numbering labels;
  Numbering names;
  std::map<std::pair<std::size_t, std::size_t>, Mean> means;
  for (const std::string& row : sheet.rows) {
    const std::vector<std::string> fields = fields_of(row);
    const std::pair cell{names.of(series_of(sheet, fields, x)), labels.of(fields[1 + x])};
    if (double value = 0; absl::SimpleAtod(fields[1 + sheet.varied.size() + y], &value)) {
      means[cell].sum += value;
      ++means[cell].count;
    }
  }
  const bool averaged = sheet.varied[x] != kSeed && std::ranges::count(sheet.varied, kSeed) > 0;
  Panel panel{.title = sheet.figures[y] + (averaged ? ", mean over seeds" : ""),
              .x_label = sheet.varied[x],
              .y_label = sheet.figures[y]};
  lay_out(labels.texts(), panel);
  for (const std::string& name : names.texts()) {
    panel.series.push_back({name});
  }
  for (const auto& [cell, mean] : means) {
    panel.series[cell.first].points.emplace_back(panel.ticks[cell.second].place,
                                                 mean.sum / mean.count);
  }
  for (Series& series : panel.series) {
    std::ranges::sort(series.points);
  }
  if (panel.style != Panel::Style::kBars && panel.ticks.size() > kMostTicks) {
    panel.ticks.clear();
  }
  return panel;
}

}  // namespace

std::vector<Panel> chart(const Sheet& sheet, const ChartChoice& choice) {
  std::size_t x = sheet.varied.size() > 1 && sheet.varied.front() == kSeed ? 1 : 0;
  if (!choice.x.empty()) {
    x = index_of(choice.x, sheet.varied, "--x");
  }
  std::vector<std::string> figures = choice.y;
  if (figures.empty()) {
    const auto mean = std::ranges::find(sheet.figures, "mean-ms", canonical_name);
    figures.push_back(mean == sheet.figures.end() ? sheet.figures.front() : *mean);
  }
  std::vector<Panel> panels;
  panels.reserve(figures.size());
  for (const std::string& figure : figures) {
    panels.push_back(panel_of(sheet, x, index_of(figure, sheet.figures, "--y")));
  }
  return panels;
}

}  // namespace prostore::sweep
