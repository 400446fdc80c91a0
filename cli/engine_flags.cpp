#include "cli/engine_flags.h"

#include <fmt/format.h>

#include "apps/registry.h"
#include "cli/output.h"
#include "core/error.h"
#include "engine/engine.h"

namespace prostore::cli {

void add_engine_flags(const Arguments& command, const Settings& settings,
                      std::vector<Assignment>& flags) {
  const auto take = [&flags](Assignment flag) { add_assignment(flags, std::move(flag)); };
  command.settings(settings, take, "trace");
  std::string built_in;
  for (const AppType& app : app_types()) {
    built_in += fmt::format("{}, ", app.name);
  }
  command.each(
      "--enable", "APP,...",
      [take](const std::string& apps) {
        take({"enable", apps, "--enable"});
      },
      fmt::format(
          "Apps to start with: auto for those that are safe to leave on, {}or a plugin's name",
          built_in));
  command.each(
      "--plugin", "FILE.so",
      [take](const std::string& file) {
        if (file.empty()) {
          throw InputError("--plugin: the path is empty; give a plugin's .so file");
        }
        take({"plugin", file, "--plugin"});
      },
      "Load an app of your own, disabled; may be repeated");
  command.each(
      "--set", "KEY=VALUE",
      [take](const std::string& text) { take(parse_assignment(text, "--set")); },
      "A tunable's first value");
}

std::string describe_settings(const Settings& settings) {
  Table rows;
  for (const Setting& setting : settings.all()) {
    rows.push_back({"", setting.key, setting.get(), setting.help});
  }
  return format_table(rows);
}

std::string describe_tunables() {
  Clock clock;
  const Engine engine(clock, {});
  return "Tunables, for --set, the XML file and `ctl set` (drive.* defaults come from the "
         "disk):\n" +
         describe_settings(engine.tunables());
}

}  // namespace prostore::cli
