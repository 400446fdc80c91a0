#include "lab/traces/formats/fields.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/traces/formats/msr.h"
#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

using Role = TraceField::Role;

// In the order of Role.
constexpr std::array<std::string_view, 11> kRoleNames{
    "-", "time", "device", "op", "offset", "size", "latency", "think", "host", "major", "minor"};

struct FieldUnit {
  std::string_view spelling;
  std::string_view name;
  Duration time{};
  Bytes size{};
};

constexpr auto kFieldUnits =
    std::to_array<FieldUnit>({{"s", "seconds", 1s},
                              {"ms", "milliseconds", 1ms},
                              {"us", "microseconds", 1us},
                              {"ns", "nanoseconds", 1ns},
                              {"ticks", "ticks of 100 ns", MsrTicks{1}},
                              {"bytes", "bytes", {}, Bytes{1}},
                              {"sectors", "512-byte sectors", {}, kSectorSize},
                              {"kib", "KiB", {}, 1_KiB}});

// All zeros for an unknown spelling.
FieldUnit unit_in(const TraceField& field) {
  const auto* found = std::ranges::find(kFieldUnits, field.unit, &FieldUnit::spelling);
  return found == kFieldUnits.end() ? FieldUnit{} : *found;
}

// Returns the valid spellings to suggest, or an empty string if the field's unit is valid.
std::string correction_of(const TraceField& field) {
  const std::string_view name = name_of(field.role);
  if (field.is_time()) {
    return time_unit_of(field) > 0s ? "" : fmt::format("{0}:s, {0}:ms, {0}:us or {0}:ns", name);
  }
  if (field.is_amount()) {
    return size_unit_of(field) > Bytes{} ? "" : fmt::format("{0}:bytes or {0}:sectors", name);
  }
  if (field.role == Role::kOp) {
    const bool known = field.unit.empty() || field.unit == "flags" || field.unit == "scsi" ||
                       (field.unit.starts_with("read=") && field.unit != "read=");
    return known ? "" : "op for words, or op:read=N for the number of a read";
  }
  return std::string(field.unit.empty() ? "" : name);
}

TraceField parse_field(const std::string& item) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(item, absl::MaxSplits(':', 1));
  const auto* name = std::ranges::find(kRoleNames, parts.first);
  if (name == kRoleNames.end()) {
    throw InputError(
        fmt::format("the field {} is unknown; choose from time:UNIT, device, op, offset:UNIT, "
                    "size:UNIT, latency:UNIT, and - to skip a column",
                    excerpt(item)));
  }
  TraceField field{static_cast<Role>(name - kRoleNames.begin()), parts.second};
  if (const std::string correction = correction_of(field); !correction.empty()) {
    throw InputError(fmt::format("the field {} has {} unit; write {}", excerpt(item),
                                 field.unit.empty() ? "no" : "a wrong", correction));
  }
  return field;
}

void check_roles(const TraceFields& fields) {
  const auto has = [&fields](Role role) { return column_of(fields, role).has_value(); };
  for (const Role role : {Role::kOp, Role::kOffset, Role::kSize}) {
    if (!has(role)) {
      throw InputError(fmt::format("the fields have no {}; give one item for each column, as in {}",
                                   name_of(role), kExampleFields));
    }
  }
  if (has(Role::kTime) && has(Role::kThink)) {
    throw InputError("the fields have both time and think; skip one of them with -");
  }
  if (has(Role::kMajor) != has(Role::kMinor) ||
      (has(Role::kMajor) && (has(Role::kDevice) || has(Role::kHost)))) {
    throw InputError("the fields name a device in two ways; give device, or both major and minor");
  }
}

}  // namespace

bool TraceField::is_time() const {
  return role == Role::kTime || role == Role::kLatency || role == Role::kThink;
}

bool TraceField::is_amount() const { return role == Role::kOffset || role == Role::kSize; }

TraceFields parse_fields(std::string_view list) {
  TraceFields fields;
  const std::vector<std::string> items = absl::StrSplit(std::string(list), ',');
  for (const std::string& item : items) {
    TraceField field = parse_field(absl::AsciiStrToLower(absl::StripAsciiWhitespace(item)));
    if (field.role != Role::kSkipped && column_of(fields, field.role)) {
      throw InputError(
          fmt::format("the fields have {} twice; skip one of them with -", name_of(field.role)));
    }
    fields.push_back(std::move(field));
  }
  if (fields.size() > Row::kMostFields) {
    throw InputError(
        fmt::format("only the first {} columns can be read; cut the others out", Row::kMostFields));
  }
  check_roles(fields);
  return fields;
}

std::string_view name_of(TraceField::Role role) {
  return kRoleNames[static_cast<std::size_t>(role)];
}

std::string item_of(const TraceField& field) {
  return fmt::format("{}{}{}", name_of(field.role), field.unit.empty() ? "" : ":", field.unit);
}

std::string list_of(const TraceFields& fields) {
  std::vector<std::string> items(fields.size());
  std::ranges::transform(fields, items.begin(), item_of);
  while (!items.empty() && items.back() == name_of(Role::kSkipped)) {
    items.pop_back();
  }
  return fmt::to_string(fmt::join(items, ","));
}

std::optional<std::size_t> column_of(const TraceFields& fields, TraceField::Role role) {
  const auto found = std::ranges::find(fields, role, &TraceField::role);
  return found == fields.end() ? std::nullopt : std::optional<std::size_t>(found - fields.begin());
}

Duration time_unit_of(const TraceField& field) { return unit_in(field).time; }

Bytes size_unit_of(const TraceField& field) { return unit_in(field).size; }

std::string_view unit_name_of(const TraceField& field) { return unit_in(field).name; }

}  // namespace prostore
