// Reads any format of text_format.h. The first request decides the format and the separator.

#include <fmt/format.h>

#include "traces/formats/readers.h"
#include "traces/formats/text_format.h"
#include "traces/notes.h"
#include "traces/text_body.h"

namespace prostore {
namespace {

// "msr (timestamp, hostname, ...)".
std::string describe(const TextFormat& format) {
  std::vector<std::string_view> names(format.columns.size());
  std::ranges::transform(format.columns, names.begin(), &Column::name);
  return fmt::format("{} ({})", format.name, fmt::join(names, ", "));
}

// Where each column's name starts exactly one heading, as "disk" does "DiskNumber". Else empty.
std::vector<std::size_t> places_in(const Row& header, const TextFormat& format) {
  std::vector<std::size_t> places;
  for (const Column& column : format.columns) {
    for (std::size_t index = 0; index < header.size(); ++index) {
      if (canonical_name(header[index]).starts_with(column.name)) {
        places.push_back(index);
      }
    }
    if (places.size() != column.index + 1) {
      return {};
    }
  }
  return places;
}

class Table final : public TraceReader {
 public:
  Table(std::unique_ptr<TextBody> text, const TraceOptions& options) : text_(std::move(text)) {
    if (!follow_header(options.format)) {
      text_->at_this_line([&] { recognise(text_->first(), options.format); });
      check_header();
    }
    parser_ = format_->make_parser(options);
  }

  std::string_view format() const { return format_->name; }

  std::optional<TraceRecord> next() override {
    const std::optional<std::string_view> line = text_->next();
    if (!line) {
      return std::nullopt;
    }
    row_.split(*line, separator_);
    return text_->at_this_line([&] {
      if (!places_.empty()) {
        return parse_rearranged(*line);
      }
      if (row_.size() != format_->columns.size()) {
        throw InputError(fmt::format("{} does not have the {} fields of {}; correct or remove it",
                                     excerpt(*line), format_->columns.size(), describe(*format_)));
      }
      return parser_->parse(row_);
    });
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    note_count(notes, std::int64_t(places_.empty() ? 0 : header_size_ - places_.size()),
               "left out {0} column{1} that the format does not have");
    if (const std::optional<std::string> note = parser_->note()) {
      notes.push_back(*note);
    }
    return notes;
  }

 private:
  // True if the header names every column of a format, but in other places or among others.
  bool follow_header(std::string_view named) {
    for (const TextFormat* format : kTextFormats) {
      for (const char separator : Row::kSeparators) {
        row_.split(text_->header(), separator);
        std::vector<std::size_t> places = places_in(row_, *format);
        const bool usual = row_.size() == places.size() && std::ranges::is_sorted(places);
        if (places.empty() || usual || (!named.empty() && named != format->name)) {
          continue;
        }
        header_size_ = row_.size();
        row_.split(text_->first(), separator);
        if (row_.size() > std::ranges::max(places)) {  // Else it is a title that lists them.
          format_ = format;
          separator_ = separator;
          places_ = std::move(places);
          return true;
        }
      }
    }
    return false;
  }

  TraceRecord parse_rearranged(std::string_view line) {
    if (row_.size() <= std::ranges::max(places_) || row_.size() > header_size_) {
      throw InputError(fmt::format("{} does not have the header's {} fields; correct or remove it",
                                   excerpt(line), header_size_));
    }
    rearranged_.clear();
    for (const std::size_t place : places_) {
      rearranged_.append(row_[place]) += separator_;
    }
    row_.split(rearranged_, separator_);
    return blaming("in the format's order of columns", [this] { return parser_->parse(row_); });
  }

  void recognise(std::string_view line, std::string_view named) {
    std::vector<std::string> descriptions;
    for (const TextFormat* format : kTextFormats) {
      if (!named.empty() && named != format->name) {
        continue;
      }
      for (const char separator : Row::kSeparators) {
        row_.split(line, separator);
        if (row_.size() == format->columns.size() && (!named.empty() || format->resembles(row_))) {
          format_ = format;
          separator_ = separator;
          return;
        }
      }
      descriptions.push_back(describe(*format));
    }
    throw InputError(fmt::format(
        "{} is not a request; expected the fields of {}{}", excerpt(line),
        fmt::join(descriptions, " or "),
        named.empty() ? ", or a blktrace, blkparse, fio or vscsi file; --format names one" : ""));
  }

  // A header that names only some columns cannot be followed, and must not contradict the format.
  void check_header() {
    row_.split(text_->header(), separator_);
    if (row_.size() != format_->columns.size()) {
      return;
    }
    for (const Column& column : format_->columns) {
      for (std::size_t index = 0; index < row_.size(); ++index) {
        if (index != column.index && canonical_name(row_[index]) == column.name) {
          throw InputError(fmt::format("{}: the header has {} in column {}; use the order of {}",
                                       text_->name(), column.name, index + 1, describe(*format_)));
        }
      }
    }
  }

  std::unique_ptr<TextBody> text_;
  const TextFormat* format_ = nullptr;
  char separator_ = Row::kBlanks;
  std::unique_ptr<RowParser> parser_;
  Row row_;
  std::vector<std::size_t> places_;  // Of the format's columns in a row. Empty: the usual ones.
  std::size_t header_size_ = 0;
  std::string rearranged_;
};

}  // namespace

OpenedTrace read_table(std::unique_ptr<TextBody> text, const TraceOptions& options) {
  auto table = std::make_unique<Table>(std::move(text), options);
  const std::string_view format = table->format();
  return {format, std::move(table)};
}

}  // namespace prostore
