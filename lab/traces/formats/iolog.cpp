// fio's iolog, from TRACE FILE FORMAT in fio(1). After "fio version 3 iolog", each line is
//
//   MICROSECONDS FILE ACTION [OFFSET LENGTH]
//
// Version 2 has no times, and has the action `wait` instead, with microseconds as its offset.

#include <map>

#include <fmt/ranges.h>
#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"

namespace prostore::iolog {
namespace {

constexpr std::size_t kMostFiles = 65'536;
constexpr std::size_t kLongestName = 4096;  // PATH_MAX
constexpr std::size_t kMostFilesNamed = 8;
constexpr Column kTime{0, "timestamp", "microseconds"};
constexpr Column kVersion{2, "version", "2 or 3"};

constexpr std::array<std::string_view, 4> kFileActions{"add", "open", "close", "unlink"};
constexpr auto kRequestActions =
    std::to_array<std::pair<std::string_view, Op>>({{"read", Op::kRead},
                                                    {"write", Op::kWrite},
                                                    {"trim", Op::kDiscard},
                                                    {"sync", Op::kFlush},
                                                    {"datasync", Op::kFlush},
                                                    {"sync_file_range", Op::kFlush}});

bool is_header(const Row& row) {
  return row.size() == 4 && spells(row[0], "fio") && spells(row[1], "version") &&
         spells(row[3], "iolog");
}

Op op_of(const Row& row, const Column& action) {
  for (const auto& [word, op] : kRequestActions) {
    if (spells(row[action.index], word)) {
      return op;
    }
  }
  row.refuse(action, "is unknown");
}

class Iolog final : public TraceReader {
 public:
  explicit Iolog(std::unique_ptr<TextBody> text) : text_(std::move(text)) {}

  std::optional<TraceRecord> next() override {
    while (const std::optional<std::string_view> line = text_->next()) {
      if (const auto record = text_->at_this_line([&] { return parse_or_explain(*line); })) {
        return record;
      }
    }
    return std::nullopt;
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = text_->notes();
    if (!timed_ && latest_ == Duration{}) {
      notes.emplace_back("it has no times, so all its requests arrive at once");
    }
    note_count(notes, logs_ - 1,
               "read {0} more log{1} in it, each after the end of the one above; if they are jobs "
               "that ran at once, as with numjobs, give each job its own write_iolog");
    if (devices_.size() > 1) {
      notes.push_back(fmt::format("its {} files are devices 0 and up: {}{}", devices_.size(),
                                  fmt::join(first_names_, ", "),
                                  devices_.size() > first_names_.size() ? " and so on" : ""));
    }
    return notes;
  }

 private:
  // fio jobs that share a log write it in blocks, and so break each other's lines. This says so
  // when it is the likely cause of an error.
  std::optional<TraceRecord> parse_or_explain(std::string_view line) {
    try {
      return parse(line);
    } catch (const InputError&) {
      const std::size_t header = line.find("fio version ");
      if (logs_ < 2 && (header == 0 || header == std::string_view::npos)) {
        throw;
      }
      throw InputError(fmt::format(
          "{} is broken, as happens when several jobs write one log, such as with numjobs; give "
          "each job its own write_iolog",
          excerpt(line)));
    }
  }

  std::optional<TraceRecord> parse(std::string_view line) {
    row_.split(line, Row::kBlanks);
    if (is_header(row_)) {
      start_log();
      return std::nullopt;
    }
    if (logs_ == 0) {
      throw InputError(
          fmt::format(R"({} does not start an iolog; expected "fio version 3 iolog", or version 2)",
                      excerpt(line)));
    }
    // A file's name may have spaces, so the other fields are counted from the end.
    const std::size_t name = timed_ ? 1 : 0;
    const auto ends_with = [this](std::string_view word) {
      return spells(row_[row_.size() - 1], word);
    };
    if (row_.size() >= name + 2 && std::ranges::any_of(kFileActions, ends_with)) {
      device_named(name, row_.size() - 1);
      return std::nullopt;
    }
    if (row_.size() < name + 4) {
      throw InputError(fmt::format("{} is not {}FILE ACTION OFFSET LENGTH; correct or remove it",
                                   excerpt(line), timed_ ? "TIME " : ""));
    }
    return parse_request(name, row_.size() - 3);
  }

  std::optional<TraceRecord> parse_request(std::size_t name, std::size_t action) {
    if (!timed_ && spells(row_[action], "wait")) {
      latest_ = after(latest_, {action + 1, "wait", "microseconds"});
      return std::nullopt;
    }
    TraceRecord record{.op = op_of(row_, {action, "action", "read, write, trim, sync or datasync"}),
                       .device = device_named(name, action),
                       .time = timed_ ? after(start_, kTime) : latest_};
    latest_ = std::max(latest_, record.time);
    if (record.op != Op::kFlush) {
      record.offset = row_.amount({action + 1, "offset", "bytes"}, Bytes{1});
      record.size = row_.amount({action + 2, "length", "bytes"}, Bytes{1});
    }
    return record;
  }

  // fio appends to a log that exists, and counts each run's times from zero.
  void start_log() {
    if (row_[kVersion.index] != "2" && row_[kVersion.index] != "3") {
      row_.refuse(kVersion, "is unknown");
    }
    timed_ = row_[kVersion.index] == "3";
    start_ = latest_;
    ++logs_;
  }

  Duration after(Duration start, const Column& column) const {
    return start + 1us * row_.integer(column, (Row::kLatestTime - start) / 1us);
  }

  int device_named(std::size_t first, std::size_t end) {
    const std::string_view name(row_[first].begin(), row_[end - 1].end());
    if (const auto known = devices_.find(name); known != devices_.end()) {
      return known->second;
    }
    if (devices_.size() == kMostFiles || name.size() > kLongestName) {
      throw InputError(fmt::format(
          "file {} is past the limit of {} files, with names of {} bytes; split the log",
          excerpt(name), kMostFiles, kLongestName));
    }
    if (first_names_.size() < kMostFilesNamed) {
      first_names_.push_back(excerpt(name));
    }
    return devices_.emplace(name, static_cast<int>(devices_.size())).first->second;
  }

  std::unique_ptr<TextBody> text_;
  Row row_;
  std::int64_t logs_ = 0;
  bool timed_ = false;
  Duration start_{};  // When the current log starts.
  Duration latest_{};
  std::map<std::string, int, std::less<>> devices_;
  std::vector<std::string> first_names_;
};

}  // namespace

bool recognises(std::string_view line) {
  Row row;
  row.split(line, Row::kBlanks);
  return is_header(row);
}

std::unique_ptr<TraceReader> read(std::unique_ptr<TextBody> text) {
  return std::make_unique<Iolog>(std::move(text));
}

}  // namespace prostore::iolog
