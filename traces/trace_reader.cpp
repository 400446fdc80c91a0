#include "traces/trace_reader.h"

#include <fmt/format.h>

#include <utility>

#include "core/error.h"
#include "traces/text_format.h"
#include "traces/text_lines.h"

namespace prostore {
namespace {

constexpr std::size_t kMostHeadings = 20;
// A title may hold a date and a time. A line with more numbers is a request, even if a broken one.
constexpr std::size_t kMostNumbersInAHeading = 2;

bool is_empty_row(std::string_view line) {
  return std::ranges::all_of(line, [](char letter) {
    return letter == ' ' || letter == '\t' || letter == ',' || letter == ';' || letter == '"';
  });
}

bool is_heading(std::string_view line) {
  return std::ranges::all_of(Row::kSeparators, [line](char separator) {
    Row row;
    row.split(line, separator);
    return row.numbers() <= kMostNumbersInAHeading;
  });
}

// Not a request whose first cell a spreadsheet has replaced with #VALUE! or ####.
bool is_comment(std::string_view line) {
  return line.starts_with('#') && (line.find_first_of(" \t0123456789") == 1 || is_heading(line));
}

// Reads any of the text formats. The first request decides the format and the separator; above it
// there may be a title and a header.
class TextTrace final : public TraceReader {
 public:
  TextTrace(const std::string& path, const TraceOptions& options) : lines_(path) {
    const std::vector<const TextFormat*> candidates = formats_named(options.format);
    recognise(find_first_request(), candidates);
    check_header();
    if (options.time_unit != TraceOptions::TimeUnit::kUnstated && !format_->takes_time_unit) {
      throw InputError(
          fmt::format("{}: the {} format has its own unit of time; leave out --time-unit",
                      lines_.name(), format_->name));
    }
    parser_ = format_->make_parser(options);
  }

  std::optional<TraceRecord> next() override {
    const auto line = first_request_ ? std::exchange(first_request_, std::nullopt) : next_line();
    if (!line) {
      return std::nullopt;
    }
    row_.split(*line, separator_);
    try {
      if (row_.size() != format_->columns.size()) {
        throw InputError(fmt::format("{} does not have the {} fields of {}; correct or remove it",
                                     excerpt(*line), format_->columns.size(), describe(*format_)));
      }
      return parser_->parse(row_);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", lines_.place(), error.what()));
    }
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    if (skipped_ > 0) {
      notes.push_back(fmt::format("{}: skipped {} title, header or comment line{}, from {}",
                                  lines_.name(), skipped_, skipped_ == 1 ? "" : "s",
                                  first_skipped_));
    }
    if (const std::optional<std::string> note = parser_->note()) {
      notes.push_back(fmt::format("{}: {}", lines_.name(), *note));
    }
    return notes;
  }

 private:
  // Files that were joined together repeat their headings.
  std::optional<std::string_view> next_line() {
    while (const std::optional<std::string_view> line = lines_.next()) {
      if (is_comment(*line) || std::ranges::find(headings_, *line) != headings_.end()) {
        skip(*line);
      } else if (!is_empty_row(*line)) {
        return line;
      }
    }
    return std::nullopt;
  }

  void skip(std::string_view line) {
    if (skipped_++ == 0) {
      first_skipped_ = excerpt(line);
    }
  }

  std::string_view find_first_request() {
    while ((first_request_ = next_line())) {
      if (!is_heading(*first_request_) || headings_.size() == kMostHeadings) {
        return *first_request_;
      }
      headings_.emplace_back(*first_request_);
      skip(*first_request_);
    }
    throw InputError(fmt::format("{}: no requests{}; check that this is a trace", lines_.name(),
                                 skipped_ == 0 ? "" : ", only text such as " + first_skipped_));
  }

  void recognise(std::string_view line, const std::vector<const TextFormat*>& candidates) {
    std::vector<std::string> descriptions;
    for (const TextFormat* format : candidates) {
      for (const char separator : Row::kSeparators) {
        row_.split(line, separator);
        // A format that the user named gets to say what is wrong with the line.
        if (row_.size() == format->columns.size() &&
            (candidates.size() == 1 || format->resembles(row_))) {
          format_ = format;
          separator_ = separator;
          return;
        }
      }
      descriptions.push_back(describe(*format));
    }
    throw InputError(fmt::format("{}: {} is not a request; expected the fields of {}",
                                 lines_.place(), excerpt(line), fmt::join(descriptions, " or ")));
  }

  // Columns are read by their place, so a header that has them in another order is a warning sign.
  void check_header() {
    row_.split(headings_.empty() ? std::string_view() : headings_.back(), separator_);
    if (row_.size() != format_->columns.size()) {
      return;
    }
    for (const Column& column : format_->columns) {
      for (std::size_t index = 0; index < row_.size(); ++index) {
        if (index != column.index && canonical_name(row_[index]) == column.name) {
          throw InputError(fmt::format("{}: the header has {} in column {}; use the order of {}",
                                       lines_.name(), column.name, index + 1, describe(*format_)));
        }
      }
    }
  }

  TextLines lines_;
  std::vector<std::string> headings_;
  std::int64_t skipped_ = 0;
  std::string first_skipped_;
  std::optional<std::string_view> first_request_;  // Until it has been given out.
  const TextFormat* format_ = nullptr;
  char separator_ = Row::kBlanks;
  std::unique_ptr<RowParser> parser_;
  Row row_;
};

}  // namespace

std::unique_ptr<TraceReader> TraceReader::open(const std::string& path,
                                               const TraceOptions& options) {
  return std::make_unique<TextTrace>(path, options);
}

}  // namespace prostore
