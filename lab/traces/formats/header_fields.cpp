#include "lab/traces/formats/header_fields.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/error.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

using Role = TraceField::Role;

bool is_part_of_device(Role role) {
  return role == Role::kDevice || role == Role::kHost || role == Role::kMajor ||
         role == Role::kMinor;
}

bool has_op_words(const RowSample& sample, std::size_t column) {
  const auto is_word = [](std::string_view cell) { return operation_of_word(cell).has_value(); };
  const auto is_number = [](std::string_view cell) { return number_in(cell).has_value(); };
  return share_of(sample.cells(column), is_word) > share_of(sample.cells(column), is_number);
}

bool agrees(const TraceField& field, const TraceField& heading, bool has_words) {
  if (heading.role == Role::kSkipped || field.role == Role::kSkipped ||
      field.role == Role::kThink) {
    return true;
  }
  if (field.role == Role::kOp && heading.role == Role::kOp) {
    return has_words || !heading.unit.starts_with("read=") || heading.unit == field.unit ||
           (heading.unit == "read=1" && field.unit == "flags");
  }
  // A latency may well be called a time.
  return field.role == heading.role ||
         (field.role == Role::kLatency && heading.role == Role::kTime) ||
         (is_part_of_device(field.role) && is_part_of_device(heading.role));
}

void check_unit(const Heading& heading) {
  if (heading.field.unit == kUnsupportedUnit) {
    throw InputError(fmt::format(
        "the heading {} names a unit that is not read; convert the column to {}, and "
        "say so in the header or with --fields",
        excerpt(heading.text), heading.field.is_time() ? "seconds since the start" : "bytes"));
  }
}

// Infers from the values what a header leaves out. Whatever stays ambiguous is collected as a
// question, and all questions go into one error.
class HeaderReading {
 public:
  HeaderReading(const std::vector<Heading>& header, const RowSample& sample)
      : header_(header), sample_(sample) {
    for (const Heading& heading : header) {
      take_role(heading);
    }
    if (!column(Role::kMajor) || !column(Role::kMinor) || column(Role::kDevice)) {
      skip(Role::kMajor);
      skip(Role::kMinor);
    } else {
      skip(Role::kHost);
    }
    skip(Role::kThink);
  }

  TraceFields settle(std::string_view time_unit) {
    for (const Role role : {Role::kTime, Role::kOp, Role::kOffset, Role::kSize}) {
      if (!column(role)) {
        throw InputError(fmt::format(
            "no heading is a known name for the {}; name each column with --fields, as in "
            "--fields {}",
            name_of(role), kExampleFields));
      }
      check_unit(header_[*column(role)]);
    }
    settle_time(*column(Role::kTime), time_unit);
    settle_op(*column(Role::kOp));
    settle_size(*column(Role::kSize));
    settle_offset(*column(Role::kOffset));
    // A latency of unknown unit is no reason to refuse the requests.
    if (const auto latency = column(Role::kLatency);
        latency && time_unit_of(fields_[*latency]) == 0s) {
      skip(Role::kLatency);
    }
    if (!questions_.empty()) {
      throw InputError(fmt::format("the header leaves open {}; say which, as in --fields={}",
                                   fmt::join(questions_, ", and "), list_of(fields_)));
    }
    return fields_;
  }

 private:
  std::optional<std::size_t> column(Role role) const { return column_of(fields_, role); }

  void skip(Role role) {
    if (const auto index = column(role)) {
      fields_[*index] = {};
    }
  }

  void take_role(const Heading& heading) {
    const Role role = heading.field.role;
    const auto earlier = role == Role::kSkipped ? std::nullopt : column(role);
    if (earlier) {
      questions_.push_back(fmt::format("whether {} or {} is the {}",
                                       excerpt(header_[*earlier].text), excerpt(heading.text),
                                       name_of(role)));
    }
    fields_.push_back(earlier ? TraceField{} : heading.field);
  }

  // Records a question about a column's unit. `unit` is the one that the error's example will show.
  void ask(std::size_t index, std::string_view unit, std::string_view others) {
    fields_[index].unit = unit;
    questions_.push_back(fmt::format("whether {} is {} or {}", excerpt(header_[index].text),
                                     item_of(fields_[index]), others));
  }

  void settle_time(std::size_t index, std::string_view given) {
    std::string& unit = fields_[index].unit;
    if (!given.empty() || unit.empty()) {
      unit = given.empty() ? unit_of_dates(sample_.numbers(index)) : given;
    }
    if (unit.empty()) {
      ask(index, "s", "time:ms, us or ns");
    }
  }

  void settle_op(std::size_t index) {
    if (has_op_words(sample_, index)) {
      fields_[index].unit.clear();
    } else if (fields_[index].unit.empty()) {
      ask(index, "read=0", "op:read=1");
    }
  }

  // A request is seldom smaller than a sector, and seldom larger than 2,048 of them.
  void settle_size(std::size_t index) {
    const std::vector<double> sizes = sample_.numbers(index);
    if (!fields_[index].unit.empty()) {
      return;
    }
    const bool whole_sectors = are_multiples_of_512(sizes);
    if (whole_sectors && share_of(sizes, [](double size) { return size > 2048; }) > 0) {
      fields_[index].unit = "bytes";
    } else if (!whole_sectors && share_of(sizes, [](double size) {
                                   return size < 512 && size >= 8 && std::fmod(size, 8) == 0;
                                 }) > 0.5) {
      fields_[index].unit = "sectors";
    } else {
      ask(index, "bytes", "size:sectors");
    }
  }

  void settle_offset(std::size_t index) {
    std::string& unit = fields_[index].unit;
    if (!unit.empty()) {
      return;
    }
    const bool aligned = are_multiples_of_512(sample_.numbers(index));
    const bool sizes_in_sectors = fields_[*column(Role::kSize)].unit == "sectors";
    if (header_[index].hints_at_sectors || (sizes_in_sectors && !aligned)) {
      unit = "sectors";
    } else if (aligned && !sizes_in_sectors) {
      unit = "bytes";
    } else {
      ask(index, aligned ? "bytes" : "sectors", aligned ? "offset:sectors" : "offset:bytes");
    }
  }

  const std::vector<Heading>& header_;
  const RowSample& sample_;
  TraceFields fields_;
  std::vector<std::string> questions_;
};

}  // namespace

std::optional<std::size_t> first_clash(const TraceFields& fields,
                                       const std::vector<Heading>& header,
                                       const RowSample& sample) {
  for (std::size_t index = 0; index < std::min(fields.size(), header.size()); ++index) {
    if (!agrees(fields[index], header[index].field, has_op_words(sample, index))) {
      return index;
    }
  }
  return std::nullopt;
}

TraceFields with_units_of(const std::vector<Heading>& header, TraceFields fields,
                          const RowSample& sample) {
  bool has_other_clock = false;
  for (std::size_t index = 0; index < std::min(fields.size(), header.size()); ++index) {
    TraceField& field = fields[index];
    const TraceField& named = header[index].field;
    const bool same_kind =
        (field.is_time() && named.is_time()) || (field.is_amount() && named.is_amount());
    if (same_kind && !named.unit.empty() &&
        !(field.role == Role::kThink && named.unit == kUnsupportedUnit)) {
      check_unit(header[index]);
      has_other_clock = has_other_clock || (field.role == Role::kTime && field.unit != named.unit);
      field.unit = named.unit;
    } else if (same_kind && header[index].hints_at_sectors &&
               !are_multiples_of_512(sample.numbers(index))) {
      field.unit = "sectors";
    }
  }
  // If the times are not in the format's unit, nothing says that the latencies still are.
  if (const auto latency = column_of(fields, Role::kLatency); has_other_clock && latency &&
                                                              *latency < header.size() &&
                                                              header[*latency].field.unit.empty()) {
    fields[*latency] = {};
  }
  return fields;
}

TraceFields fields_from_header(const std::vector<Heading>& header, const RowSample& sample,
                               std::string_view time_unit) {
  return HeaderReading(header, sample).settle(time_unit);
}

}  // namespace prostore
