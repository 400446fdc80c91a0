// Reads any trace that has one request on each row.

#include <fmt/format.h>

#include <utility>

#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row_parser.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"

namespace prostore {
namespace {

class Table final : public TraceReader {
 public:
  Table(std::unique_ptr<TextBody> text, const TraceOptions& options)
      : text_(std::move(text)),
        layout_(text_->at_this_line([&] { return choose_layout(*text_, options); })),
        parser_(layout_),
        op_column_(column_of(layout_.fields, TraceField::Role::kOp).value()),
        format_is_a_guess_(layout_.format != nullptr && options.format.empty()) {}

  std::string_view format() const {
    return layout_.format == nullptr ? "fields" : layout_.format->name;
  }

  std::optional<TraceRecord> next() override {
    std::optional<TraceRecord> record(std::in_place);
    if (after_flush_) {
      record = std::exchange(after_flush_, std::nullopt);
      return record;
    }
    Outcome outcome = Outcome::kLeftOut;
    while (outcome == Outcome::kLeftOut) {
      const std::optional<std::string_view> line = text_->next();
      if (!line) {
        record.reset();
        return record;
      }
      outcome = text_->at_this_line([&] { return parse(*line, *record); });
    }
    if (outcome == Outcome::kRecordAfterAFlush) {
      after_flush_ = record;
      record = {.op = Op::kFlush, .device = record->device, .time = record->time};
      record->think = after_flush_->think ? std::optional(0ns) : std::nullopt;
    }
    return record;
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    std::ranges::copy(layout_.notes, std::back_inserter(notes));
    std::ranges::move(parser_.notes(), std::back_inserter(notes));
    note_count(notes, with_optional_fields_, "left out the optional fields of {0} request{1}");
    return notes;
  }

 private:
  using Outcome = RowParser::Outcome;

  Outcome parse(std::string_view line, TraceRecord& record) {
    row_.split(line, layout_.separator);
    if (row_.size() != layout_.fields.size()) {
      fit_row(line);
    }
    try {
      const Outcome outcome = parser_.parse(row_, record);
      format_is_a_guess_ = false;
      return outcome;
    } catch (const InputError& error) {
      if (!format_is_a_guess_) {
        throw;
      }
      throw InputError(
          fmt::format("{} (if this is not {}, give --fields)", error.what(), format()));
    }
  }

  void fit_row(std::string_view line) {
    if (layout_.program_column && layout_.separator == Row::kBlanks) {
      drop_rest_of_program_name();
    }
    if (row_.size() < layout_.fewest_fields || row_.size() > layout_.most_fields ||
        has_split_time()) {
      throw InputError(fmt::format("{} does not have {}; correct or remove it", excerpt(line),
                                   layout_.expected_fields));
    }
    row_.blank_up_to(layout_.fields.size());
  }

  // A process name with spaces splits into several fields. Drop the extra ones until the op is back
  // in its column.
  void drop_rest_of_program_name() {
    while (*layout_.program_column < op_column_ && row_.size() > layout_.fields.size() &&
           !read_or_write(row_[op_column_])) {
      row_.erase(*layout_.program_column + 1);
    }
  }

  // Detects a time that was split at a decimal comma. SPC's optional fields follow its time, so a
  // number after a time without a point may really be that time's fraction.
  bool has_split_time() {
    if (layout_.format == nullptr || row_.size() <= layout_.fields.size() ||
        layout_.fields.back().role != TraceField::Role::kTime) {
      return false;
    }
    ++with_optional_fields_;
    return layout_.separator == ',' &&
           row_[layout_.fields.size() - 1].find('.') == std::string_view::npos &&
           number_in(row_[layout_.fields.size()]);
  }

  std::unique_ptr<TextBody> text_;
  TableLayout layout_;
  RowParser parser_;
  std::size_t op_column_;
  bool format_is_a_guess_;  // True until a row has been parsed in the detected format.
  Row row_;
  std::optional<TraceRecord> after_flush_;  // The write of a row that also flushes.
  std::int64_t with_optional_fields_ = 0;
};

}  // namespace

bool has_fields(std::string_view line, const TraceFields& fields) {
  Row row;
  return std::ranges::any_of(Row::kSeparators, [&](char separator) {
    row.split(line, separator);
    row.blank_up_to(fields.size());
    return number_in(row[column_of(fields, TraceField::Role::kOffset).value()]) &&
           number_in(row[column_of(fields, TraceField::Role::kSize).value()]);
  });
}

OpenedTrace read_table(std::unique_ptr<TextBody> text, const TraceOptions& options) {
  auto table = std::make_unique<Table>(std::move(text), options);
  const std::string_view format = table->format();
  return {format, std::move(table)};
}

}  // namespace prostore
