#include "cli/disk.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/output.h"
#include "core/error.h"
#include "emulator/catalog.h"
#include "emulator/device_model.h"
#include "emulator/hdd/datasheet.h"
#include "emulator/hdd/geometry.h"
#include "emulator/hdd/profile_tables.h"
#include "emulator/hdd/profile_xml.h"

namespace prostore::cli {
namespace {

void list(const DiskOptions& options) {
  Table rows = {{"NAME", "CAPACITY", "RPM", "SEEK", "DESCRIPTION"}};
  Json disks = Json::array();
  for (const BuiltinProfile& builtin : builtin_profiles()) {
    const DeviceModel model = load_device_model(builtin.name);
    const DeviceIdentity& drive = model.identity;
    rows.push_back(
        {drive.name, to_text(*drive.capacity), to_text(drive.rpm),
         model.mean_seek ? fmt::format("{:.1f}ms", to_milliseconds(*model.mean_seek)) : "",
         model.description});
    disks.push_back({{"name", drive.name},
                     {"description", model.description},
                     {"capacity_bytes", drive.capacity->count()},
                     {"rpm", drive.rpm}});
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

std::vector<Panel> draw(const HddProfile& profile) {
  const Geometry geometry(profile);
  Series seeks;
  const SeekCurve curve(profile.seek, geometry.cylinders());
  for (const SeekPoint& point : curve.points()) {
    seeks.points.emplace_back(point.distance, to_milliseconds(point.time));
  }
  if (const int stroke = geometry.cylinders() - 1; stroke > curve.points().back().distance) {
    seeks.points.emplace_back(stroke, to_milliseconds(curve.time(stroke)));
  }
  Series rates;
  for (std::size_t index = 0; index < geometry.layout().zones.size(); ++index) {
    const Zone& zone = geometry.layout().zones[index];
    const double rate =
        double((kSectorSize * zone.track_sectors).count()) / to_seconds(profile.rotation());
    for (const Lba edge : {geometry.zone_start(index), geometry.zone_start(index) + zone.length}) {
      rates.points.emplace_back(double(std::min(edge.offset(), profile.capacity).count()) / 1e9,
                                rate / 1e6);
    }
  }
  return {{"Seek curve of " + profile.name, "distance (cylinders)", "seek time (ms)", {seeks}},
          {"Zones of " + profile.name, "offset (GB)", "media rate (MB/s)", {rates}}};
}

void show(const DiskOptions& options) {
  HddProfile profile = load_hdd_profile(options.disk);
  Table rows;
  Json values;
  const auto add = [&](const std::string& key, const std::string& value, const std::string& help) {
    const std::string basis = to_text(profile.bases[key]);
    rows.push_back({key, value, basis, help});
    values[key] = {{"value", value}, {"basis", basis}};
  };
  Settings settings;
  profile.declare(settings);
  for (const Setting& setting : settings.all()) {
    add(setting.key, setting.get(), setting.help);
  }
  for (const ProfileTable& table : profile_tables()) {
    if (const auto count = std::ranges::count(table.write(profile), '\n'); count > 0) {
      add(table.key, fmt::format("{} rows", count), "A table; --xml shows it");
    }
  }

  const Json modelled = describe(measure_datasheet(profile));
  if (options.json) {
    print_json({{"name", profile.name},
                {"description", profile.description},
                {"source", profile.source},
                {"values", values},
                {"modelled", modelled}});
  } else {
    print_line(fmt::format("{}: {}\nSource: {}\n\n{}\n\nThe model gives:\n{}", plain(profile.name),
                           plain(profile.description), plain(profile.source), format_table(rows),
                           format_table(flatten(modelled))));
  }
  options.show_plot(draw(profile));
}

void show_xml(const DiskOptions& options) {
  if (!options.plot.empty()) {
    throw InputError("--xml draws no plot; leave out one of --xml and --plot");
  }
  const std::string text = profile_xml(options.disk);
  load_device_model_from(text, options.disk);
  if (options.json) {
    print_json({{"xml", text}});
  } else {
    fmt::print("{}", text);
  }
}

}  // namespace

void DiskOptions::add_disk(const Arguments& command) {
  command.required("DISK", disk, "A built-in drive, or a profile's FILE.xml");
}

void DiskOptions::add_plot(const Arguments& command) {
  command.last(
      "--plot", "FILE",
      [this](const std::string& file) {
        check_plot_file(file);
        plot = file;
      },
      "Draw the plot in this .svg or .png file instead of the terminal");
}

void DiskOptions::show_plot(const std::vector<Panel>& panels) const {
  if (!plot.empty()) {
    save_plot(panels, plot);
  } else if (!json) {
    print_plot(panels);
  }
}

void add_disk(const Arguments& root) {
  const auto options = std::make_shared<DiskOptions>();
  const Arguments disk = root.group("disk", "Look at, import and calibrate drive profiles");
  disk.flag("--json", options->json, "Print JSON");
  disk.subcommand("list", "List the built-in drives", [options] { list(*options); });

  const auto xml = std::make_shared<bool>();
  const Arguments shown =
      disk.subcommand("show", "Print a drive's values, and how it performs", [options, xml] {
        if (*xml) {
          show_xml(*options);
        } else {
          show(*options);
        }
      });
  options->add_disk(shown);
  options->add_plot(shown);
  shown.flag("--xml", *xml, "Print the profile's file, to copy and change");
  add_calibration(disk, options);
}

}  // namespace prostore::cli
