#include "emulator/hdd/profile_xml.h"

#include <fmt/format.h>
#include <tinyxml2.h>

#include <filesystem>

#include "core/error.h"
#include "core/strings.h"
#include "emulator/catalog.h"
#include "emulator/hdd/geometry.h"
#include "emulator/hdd/profile_tables.h"

namespace prostore {
namespace {

constexpr std::string_view kBasisSuffix = ".basis";
constexpr Bytes kSlowestBus = 100_KiB;

const std::vector<std::string>& basis_names() {
  static const std::vector<std::string> names = {"assumed", "derived", "published", "fitted"};
  return names;
}

void declare_text(HddProfile& profile, Settings& settings) {
  settings.declare("description", profile.description, "");
  settings.declare("source", profile.source, "");
}

// Reads one file. The tables come first, because they decide which other keys there are.
class ProfileReader {
 public:
  ProfileReader(std::string_view xml, std::string_view file_name)
      : file_name_(file_name),
        assignments_(parse_xml(xml, file_name, kProfileFormat)),
        profile_{.name = std::filesystem::path(file_name).stem()} {}

  HddProfile read() && {
    if (const Assignment kind = kind_of_profile(assignments_);
        canonical_name(kind.value) != "hdd") {
      throw InputError(fmt::format(
          "{}: kind: this command works only on hard disks, whose kind is hdd", kind.origin));
    }
    for (const ProfileTable& table : profile_tables()) {
      if (const Assignment* rows = find(table.key)) {
        with_error_context(rows->origin + ": " + table.key,
                           [&] { table.read(rows->value, profile_); });
      }
    }
    settings_.declare("name", profile_.name, "");
    declare_text(profile_, settings_);
    profile_.declare(settings_);
    for (const Assignment& assignment : assignments_) {
      if (assignment.key.ends_with(kBasisSuffix)) {
        apply_basis(assignment);
      } else if (!is_table(assignment.key) && assignment.key != kKindKey) {
        settings_.apply(assignment);
      }
    }
    check_complete();
    check_seeks();
    check_geometry();
    if (profile_.write_bus_rate != Bytes{} && profile_.write_bus_rate < kSlowestBus) {
      refuse("write-bus-rate", "write-bus-rate is under 100KiB a second; check its unit");
    }
    return std::move(profile_);
  }

 private:
  static bool is_table(const std::string& key) {
    return std::ranges::any_of(profile_tables(),
                               [&key](const ProfileTable& table) { return key == table.key; });
  }

  const Assignment* find(const std::string& key) const {
    const auto found = std::ranges::find(assignments_, key, &Assignment::key);
    return found == assignments_.end() ? nullptr : &*found;
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const {
    const Assignment* place = find(key);
    throw InputError(fmt::format(
        "{}: {}", place != nullptr ? place->origin : fmt::format("{}:1", file_name_), cause));
  }

  void apply_basis(const Assignment& assignment) {
    const std::string key = assignment.key.substr(0, assignment.key.size() - kBasisSuffix.size());
    if (settings_.find(key) == nullptr && !is_table(key)) {
      refuse(assignment.key,
             fmt::format("\"{}\" is not a value of this profile, so it has no basis", key));
    }
    Settings basis;
    basis.declare_choice(assignment.key, profile_.bases[key], basis_names(), "");
    basis.apply(assignment);
  }

  void check_complete() const {
    for (const char* key : {"capacity", "rpm", "zones.sectors-per-track", "seek.single",
                            "seek.average", "seek.full", "head-switch"}) {
      if (settings_.find(key) != nullptr && find(key) == nullptr) {
        refuse(key,
               fmt::format(
                   "{} is missing; `prostore disk show nearline-8t --xml` prints a whole profile",
                   key));
      }
    }
  }

  void check_seeks() const {
    const SeekTimes& seek = profile_.seek;
    if (seek.full < seek.single) {
      refuse("seek.full", "seek.full is shorter than seek.single; swap or correct them");
    }
    if (const auto [lowest, highest] = seek.possible_averages();
        seek.average < lowest || seek.average > highest) {
      refuse("seek.average",
             fmt::format("no seek curve from {} to {} averages {}; give seek.average from {:.2f}ms "
                         "to {:.2f}ms",
                         to_text(seek.single), to_text(seek.full), to_text(seek.average),
                         to_milliseconds(lowest), to_milliseconds(highest)));
    }
  }

  void check_geometry() const {
    if (profile_.layout.zones.empty()) {
      const std::int64_t cylinders = Geometry::cylinders_needed(profile_);
      if (cylinders < profile_.zone_count || cylinders > Geometry::kMaxCylinders) {
        refuse("capacity",
               fmt::format("this capacity makes {} cylinders, and {} to {} are possible; "
                           "change capacity, surfaces or zones",
                           cylinders, profile_.zone_count, Geometry::kMaxCylinders));
      }
      return;
    }
    with_error_context(find("zones.table")->origin,
                       [this] { check_layout(profile_.layout, profile_.surfaces); });
    Sectors room;
    for (const Zone& zone : profile_.layout.zones) {
      room = std::min(room + zone.length, to_sectors(kLargestSize));
    }
    if (profile_.capacity > to_bytes(room)) {
      refuse("capacity", fmt::format("the zones hold only {}; lower the capacity, or add to them",
                                     to_text(to_bytes(room))));
    }
  }

  std::string_view file_name_;
  std::vector<Assignment> assignments_;
  HddProfile profile_;
  Settings settings_;
};

tinyxml2::XMLElement& element_for(const std::string& key, tinyxml2::XMLElement& root) {
  tinyxml2::XMLElement* element = &root;
  for (const std::string& name : split_at(key, ".")) {
    tinyxml2::XMLElement* child = element->FirstChildElement(name.c_str());
    element = child != nullptr ? child : element->InsertNewChildElement(name.c_str());
  }
  return *element;
}

}  // namespace

std::string to_text(Basis basis) { return basis_names()[static_cast<std::size_t>(basis)]; }

HddProfile load_hdd_profile(std::string_view disk) {
  return parse_hdd_profile(profile_xml(disk), disk);
}

HddProfile parse_hdd_profile(std::string_view xml, std::string_view file_name) {
  return ProfileReader(xml, file_name).read();
}

std::string to_xml(HddProfile profile) {
  tinyxml2::XMLDocument document;
  tinyxml2::XMLElement& root =
      *document.InsertEndChild(document.NewElement(kProfileFormat.root))->ToElement();
  root.SetAttribute("version", kProfileFormat.version);
  root.SetAttribute("name", profile.name.c_str());
  const auto add = [&](const std::string& key, const std::string& text) -> tinyxml2::XMLElement& {
    tinyxml2::XMLElement& element = element_for(key, root);
    element.SetAttribute("basis", to_text(profile.bases[key]).c_str());
    element.SetText(text.c_str());
    return element;
  };

  Settings text;
  declare_text(profile, text);
  for (const Assignment& value : text.snapshot()) {
    element_for(value.key, root).SetText(value.value.c_str());
  }
  Settings values;
  profile.declare(values);
  for (const Assignment& value : values.snapshot()) {
    add(value.key, value.value);
  }
  for (const ProfileTable& table : profile_tables()) {
    if (const std::string rows = table.write(profile); !rows.empty()) {
      tinyxml2::XMLElement& element = add(table.key, replace_all("\n" + rows, "\n", "\n        "));
      element.InsertFirstChild(document.NewComment(fmt::format(" {} ", table.columns).c_str()));
    }
  }
  tinyxml2::XMLPrinter printer;
  document.Print(&printer);
  return printer.CStr();
}

}  // namespace prostore
