#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"
#include "emulator/catalog.h"
#include "emulator/datasheet.h"
#include "emulator/profile_xml.h"

namespace prostore::cli {
namespace {

struct Options {
  std::string disk;
  bool json = false;
  bool xml = false;
};

void list(const Options& options) {
  Table rows = {{"NAME", "CAPACITY", "RPM", "SEEK", "DESCRIPTION"}};
  Json disks = Json::array();
  for (const BuiltinProfile& builtin : builtin_profiles()) {
    const Profile profile = load_profile(builtin.name);
    rows.push_back({profile.name, to_text(profile.capacity), to_text(profile.rpm),
                    fmt::format("{:.1f}ms", to_milliseconds(profile.seek.average)),
                    profile.description});
    disks.push_back({{"name", profile.name},
                     {"description", profile.description},
                     {"capacity_bytes", profile.capacity.count()},
                     {"rpm", profile.rpm}});
  }
  if (options.json) {
    print_json({{"disks", disks}});
  } else {
    print_line(format_table(rows));
  }
}

Json describe(const Datasheet& figures) {
  return {{"random_read_ms", to_milliseconds(figures.random_read)},
          {"random_read_iops_32", figures.queued_read_iops},
          {"random_write_iops_32", figures.queued_write_iops},
          {"outer_mb_per_s", figures.outer_bytes_per_second / 1e6},
          {"inner_mb_per_s", figures.inner_bytes_per_second / 1e6}};
}

void show(const Options& options) {
  Profile profile = load_profile(options.disk);
  if (options.xml) {
    fmt::print("{}", profile_xml(options.disk));
    return;
  }
  Settings settings;
  profile.declare(settings);
  Table rows;
  Json values;
  for (const Setting& setting : settings.all()) {
    const std::string basis = to_text(profile.bases[setting.key]);
    rows.push_back({setting.key, setting.get(), basis, setting.help});
    values[setting.key] = {{"value", setting.get()}, {"basis", basis}};
  }
  const Json modelled = describe(measure_datasheet(profile));
  if (options.json) {
    print_json({{"name", profile.name},
                {"description", profile.description},
                {"source", profile.source},
                {"values", values},
                {"modelled", modelled}});
  } else {
    print_line(fmt::format("{}: {}\nSource: {}\n\n{}\n\nThe model gives:\n{}", profile.name,
                           profile.description, profile.source, format_table(rows),
                           format_table(flatten(modelled))));
  }
}

}  // namespace

void add_disk(const Arguments& root) {
  const auto options = std::make_shared<Options>();
  const Arguments disk = root.group("disk", "Look at drive profiles");
  disk.flag("--json", options->json, "Print JSON");
  disk.subcommand("list", "List the built-in drives", [options] { list(*options); });
  const Arguments shown = disk.subcommand("show", "Print a drive's values, and how it performs",
                                          [options] { show(*options); });
  shown.required("DISK", options->disk, "A built-in drive, or a profile's FILE.xml");
  shown.flag("--xml", options->xml, "Print the profile's file, to copy and change");
}

}  // namespace prostore::cli
