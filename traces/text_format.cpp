#include "traces/text_format.h"

#include <fmt/format.h>

#include "core/error.h"

namespace prostore {
namespace {

constexpr std::array kFormats{&kMsr, &kDiskSim, &kDiskSimValidate};

std::string format_names() {
  std::array<std::string_view, kFormats.size()> names;
  std::ranges::transform(kFormats, names.begin(), &TextFormat::name);
  return fmt::to_string(fmt::join(names, ", "));
}

}  // namespace

void TraceOptions::declare(Settings& settings) {
  settings.declare("format", format,
                   fmt::format("The trace's format: {} (default: detected)", format_names()));
  settings.declare_choice("time-unit", time_unit, {"auto", "s", "ms", "us", "ns"},
                          "Unit of a disksim trace's times: s, ms, us or, from MQSim, ns");
}

std::vector<const TextFormat*> formats_named(std::string_view name) {
  if (name.empty()) {
    return {kFormats.begin(), kFormats.end()};
  }
  const auto* found = std::ranges::find(kFormats, canonical_name(name), &TextFormat::name);
  if (found == kFormats.end()) {
    throw InputError(
        fmt::format("the trace format \"{}\" is unknown; choose from {}", name, format_names()));
  }
  return {*found};
}

std::string describe(const TextFormat& format) {
  std::vector<std::string_view> names(format.columns.size());
  std::ranges::transform(format.columns, names.begin(), &Column::name);
  return fmt::format("{} ({})", format.name, fmt::join(names, ", "));
}

}  // namespace prostore
