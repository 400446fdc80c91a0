// A header that has all of a format's names decides the format, in any order. Otherwise the first
// row's shape suggests one, which the header must not contradict. Failing that, the header alone
// must describe the table. Unless the user named the format, the values then have to bear it out.

#include "lab/traces/formats/layout.h"

#include <absl/strings/str_split.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "lab/traces/formats/header_fields.h"
#include "lab/traces/formats/plausibility.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"

namespace prostore {
namespace {

using Role = TraceField::Role;
using Times = TextFormat::Times;

// In the order of TraceOptions::TimeUnit.
constexpr std::array<std::string_view, 5> kTimeUnitNames{"", "s", "ms", "us", "ns"};

std::vector<std::string> column_names_of(const TextFormat& format) {
  return absl::StrSplit(std::string(format.columns), ',');
}

// "msr (timestamp, hostname, ...)".
std::string describe(const TextFormat& format) {
  return fmt::format("{} ({})", format.name, fmt::join(column_names_of(format), ", "));
}

TableLayout layout_of(const TextFormat& format) {
  TableLayout layout{
      .format = &format, .fields = parse_fields(format.fields), .names = column_names_of(format)};
  layout.fewest_fields = layout.fields.size();
  layout.most_fields = format.has_optional_fields ? layout.most_fields : layout.fields.size();
  layout.expected_fields =
      fmt::format("the {} fields of {}", layout.fields.size(), describe(format));
  if (const auto program = std::ranges::find(layout.names, "process");
      program != layout.names.end()) {
    layout.program_column = program - layout.names.begin();
  }
  return layout;
}

// Rows may be shorter than the fields, since a flush has no size. RowParser rejects a request that
// lacks a field.
TableLayout layout_of(TraceFields fields) {
  TableLayout layout{.fields = std::move(fields)};
  for (const TraceField& field : layout.fields) {
    layout.names.emplace_back(name_of(field.role));
  }
  return layout;
}

class LayoutChooser {
 public:
  LayoutChooser(TextBody& text, const RowSample& sample, const TraceOptions& options)
      : sample_(sample),
        header_(find_header(text.lines_above(), sample)),
        named_format_(options.format),
        time_unit_(kTimeUnitNames[static_cast<std::size_t>(options.time_unit)]) {}

  TableLayout choose() const {
    std::optional<TableLayout> layout = by_names();
    const bool has_own_names = layout.has_value();
    if (!layout) {
      layout = by_shape();
    }
    if (layout) {
      const bool has_other_units = follow_units(*layout);
      settle_times(*layout);
      const bool has_other_names = !has_own_names && !header_.empty() && named_format_.empty();
      if (has_other_units || (has_other_names && layout->format->has_common_shape)) {
        layout->notes.push_back(note_of(layout->fields));
      }
    } else {
      layout = by_header();
    }
    if (named_format_.empty()) {
      check_plausibility(*layout, header_, sample_);
    }
    return *layout;
  }

 private:
  bool may_be(const TextFormat& format) const {
    return named_format_.empty() || named_format_ == format.name;
  }

  // Returns each name's column, or an empty list unless every name is the prefix of exactly one
  // heading, as "disk" is of "DiskNumber".
  std::vector<std::size_t> places_of(const std::vector<std::string>& names) const {
    std::vector<std::size_t> places;
    for (const std::string& name : names) {
      const std::size_t found = places.size();
      for (std::size_t index = 0; index < header_.size(); ++index) {
        if (canonical_name(header_[index].text).starts_with(name)) {
          places.push_back(index);
        }
      }
      if (places.size() != found + 1 || places.back() >= sample_.greatest_width()) {
        return {};
      }
    }
    return places;
  }

  std::optional<TableLayout> by_names() const {
    for (const TextFormat& format : text_formats()) {
      const std::vector<std::size_t> places = places_of(column_names_of(format));
      if (places.empty() || !may_be(format)) {
        continue;
      }
      TableLayout layout = rearranged(layout_of(format), places);
      if (!named_format_.empty() || !first_clash(layout.fields, header_, sample_)) {
        return layout;
      }
    }
    return std::nullopt;
  }

  TableLayout rearranged(const TableLayout& usual, const std::vector<std::size_t>& places) const {
    if (places.size() == header_.size() && std::ranges::is_sorted(places)) {
      return usual;
    }
    TableLayout layout{.format = usual.format,
                       .fields = TraceFields(header_.size()),
                       .names = std::vector<std::string>(header_.size()),
                       .fewest_fields = std::ranges::max(places) + 1};
    for (std::size_t index = 0; index < places.size(); ++index) {
      layout.fields[places[index]] = usual.fields[index];
      layout.names[places[index]] = usual.names[index];
    }
    limit_to_header(layout);
    note_count(layout.notes, std::ssize(header_) - std::ssize(places),
               "left out {0} column{1} that the format does not have");
    return layout;
  }

  void limit_to_header(TableLayout& layout) const {
    layout.most_fields = header_.size() < Row::kMostFields ? header_.size() : layout.most_fields;
    layout.expected_fields = fmt::format("the header's {} fields", header_.size());
    if (const auto program = std::ranges::find(header_, true, &Heading::names_a_program);
        program != header_.end()) {
      layout.program_column = program - header_.begin();
    }
  }

  // Returns nullopt if no known format fits, so that the header must describe the table.
  std::optional<TableLayout> by_shape() const {
    if (named_format_.empty() && header_.empty()) {
      refuse_unsupported_table(sample_);
    }
    for (const TextFormat& format : text_formats()) {
      TableLayout layout = layout_of(format);
      const bool fits = may_be(format) && sample_.first_width() >= layout.fewest_fields &&
                        sample_.first_width() <= layout.most_fields;
      if (fits && (!named_format_.empty() || format.resembles(sample_))) {
        return suits_header(layout) ? std::optional(layout) : std::nullopt;
      }
      if (named_format_ == format.name) {
        throw InputError(fmt::format("{} is not a request; expected the fields of {}",
                                     excerpt(sample_.first_line()), describe(format)));
      }
    }
    if (header_.empty()) {
      throw InputError(fmt::format(
          "{} is not a request of a known format; name each column with --fields, as in "
          "--fields {}",
          excerpt(sample_.first_line()), kExampleFields));
    }
    return std::nullopt;
  }

  // A format that the user named is rejected only if the header has one of that format's column
  // names in the wrong place.
  bool suits_header(TableLayout& layout) const {
    for (std::size_t index = 0; index < std::min(header_.size(), layout.names.size()); ++index) {
      const std::string name = canonical_name(header_[index].text);
      if (!named_format_.empty() && name != layout.names[index] &&
          std::ranges::count(layout.names, name) > 0) {
        throw InputError(fmt::format(
            "the header has {} in column {}, unlike {}; name the columns with --fields instead",
            name, index + 1, describe(*layout.format)));
      }
    }
    const std::optional<std::size_t> clash = first_clash(layout.fields, header_, sample_);
    if (clash && !named_format_.empty()) {
      layout.notes.push_back(fmt::format("read the column {} as the {} of {}, as --format says",
                                         excerpt(header_[*clash].text), layout.names[*clash],
                                         layout.format->name));
    }
    return !clash || !named_format_.empty();
  }

  TableLayout by_header() const {
    TableLayout layout = layout_of(fields_from_header(header_, sample_, time_unit_));
    limit_to_header(layout);
    layout.notes.push_back(note_of(layout.fields));
    return layout;
  }

  static std::string note_of(const TraceFields& fields) {
    return "going by its header and first rows, read it as --fields=" + list_of(fields);
  }

  // Adopts the header's units, and returns true if any changed. With --format it changes nothing,
  // and only adds a note.
  bool follow_units(TableLayout& layout) const {
    if (named_format_.empty()) {
      const TraceFields named = with_units_of(header_, layout.fields, sample_);
      return std::exchange(layout.fields, named) != named;
    }
    for (std::size_t index = 0; index < std::min(header_.size(), layout.fields.size()); ++index) {
      const TraceField& own = layout.fields[index];
      const TraceField& named = header_[index].field;
      const bool overruled = own.role == Role::kTime && !time_unit_.empty();
      if (own.role == named.role && own.role != Role::kOp && !named.unit.empty() &&
          named.unit != own.unit && !overruled) {
        layout.notes.push_back(fmt::format("read the column {} as {}, as --format says",
                                           excerpt(header_[index].text), unit_name_of(own)));
      }
    }
    return false;
  }

  void settle_times(TableLayout& layout) const {
    const Times times = layout.format->times;
    const std::optional<std::size_t> column = column_of(layout.fields, Role::kTime);
    const bool is_open =
        times == Times::kMillisecondsOrNanos || times == Times::kSecondsOrMicroseconds;
    if (!time_unit_.empty() && !is_open && (!column || layout.fields[*column].unit != time_unit_)) {
      throw InputError(fmt::format("the {} format has its own unit of time; leave out --time-unit",
                                   layout.format->name));
    }
    if (!column) {
      return;
    }
    std::string& unit = layout.fields[*column].unit;
    const bool in_header = *column < header_.size() && header_[*column].field.unit == unit;
    if (!time_unit_.empty() && is_open) {
      unit = time_unit_;
    } else if (!in_header && times == Times::kSecondsOrMicroseconds) {
      unit = seconds_or_microseconds(sample_.numbers(*column));
      layout.notes.push_back(fmt::format("its times were read as {}; --time-unit says otherwise",
                                         unit_name_of(layout.fields[*column])));
    } else if (!in_header) {
      layout.has_whole_times = times == Times::kFixedAndWhole;
      layout.may_be_nanoseconds = times == Times::kMillisecondsOrNanos;
      note_other_dates(layout, *column);
    }
  }

  void note_other_dates(TableLayout& layout, std::size_t column) const {
    TraceFields other = layout.fields;
    other[column].unit = unit_of_dates(sample_.numbers(column));
    const bool may_differ =
        layout.format->has_common_shape || layout.fields[column].unit == "ticks";
    if (may_differ && !other[column].unit.empty() && other != layout.fields) {
      layout.notes.push_back(fmt::format(
          "its times were read as {}, but look like dates in {}; if they are, give --fields={}",
          unit_name_of(layout.fields[column]), unit_name_of(other[column]), list_of(other)));
    }
  }

  // In either unit, the times count from the host's boot. No host has run for a century, and no
  // traced disk is idle for minutes between most of its requests.
  static std::string_view seconds_or_microseconds(const std::vector<double>& times) {
    constexpr double kLongestMeanGap = 60;
    if (!times.empty() && times.front() > to_seconds(Row::kLatestTime)) {
      return "us";
    }
    if (mean_gap_of(times) > kLongestMeanGap) {
      throw InputError(fmt::format(
          "its requests are {0:.0f} seconds or {0:.0f} microseconds apart; say which with "
          "--time-unit s or --time-unit us",
          mean_gap_of(times)));
    }
    return "s";
  }

  const RowSample& sample_;
  std::vector<Heading> header_;
  std::string_view named_format_;
  std::string_view time_unit_;
};

}  // namespace

TableLayout choose_layout(TextBody& text, const TraceOptions& options) {
  const RowSample sample(text.first_lines(), !options.fields.empty());
  TableLayout layout = options.fields.empty() ? LayoutChooser(text, sample, options).choose()
                                              : layout_of(parse_fields(options.fields));
  layout.separator = sample.separator();
  return layout;
}

}  // namespace prostore
