#include "lab/traces/open_trace.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/traces/formats/readers.h"
#include "lab/traces/formats/row.h"
#include "lab/traces/formats/text_format.h"
#include "lab/traces/notes.h"
#include "lab/traces/text_body.h"
#include "lab/traces/time_sorter.h"
#include "lab/traces/trace_files.h"

namespace prostore {
namespace {

constexpr std::string_view kBlktrace = "blktrace";
constexpr std::string_view kBlkparse = "blkparse";
constexpr std::string_view kFtrace = "ftrace";
constexpr std::string_view kFio = "fio";
constexpr std::string_view kVscsi = "vscsi";

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names(text_formats().size());
  std::ranges::transform(text_formats(), names.begin(), &TextFormat::name);
  names.insert(names.end(), {kBlktrace, kBlkparse, kFtrace, kFio, kVscsi});
  return names;
}

std::string checked_format(const std::string& name) {
  std::string canonical = canonical_name(name);
  const std::vector<std::string_view> names = format_names();
  if (!name.empty() && std::ranges::find(names, canonical) == names.end()) {
    throw InputError(fmt::format("the trace format \"{}\" is unknown; choose from {}", name,
                                 fmt::join(names, ", ")));
  }
  return canonical;
}

OpenedTrace read_listed_fields(std::vector<OwnedStream> streams, const TraceOptions& options) {
  const std::string name = streams[0]->name();
  if (!options.format.empty() || options.time_unit != TraceOptions::TimeUnit::kUnstated) {
    throw InputError(fmt::format("{}: --fields gives the columns and their units; leave out {}",
                                 name, options.format.empty() ? "--time-unit" : "--format"));
  }
  if (streams.size() > 1 || is_blktrace(*streams[0]) || is_vscsi(*streams[0])) {
    throw InputError(fmt::format("{}: a binary trace has no columns; leave out --fields", name));
  }
  const TraceFields fields = parse_fields(options.fields);
  const auto starts_body = [&fields](std::string_view line) { return has_fields(line, fields); };
  return read_table(std::make_unique<TextBody>(std::move(streams[0]), starts_body), options);
}

// If the user named a format, its reader is used even if the file looks like another, so that the
// error says what is wrong for that format.
OpenedTrace read_format(std::vector<OwnedStream> streams, const TraceOptions& options) {
  const std::string name = streams[0]->name();
  // Only tables can leave their unit of time open.
  const auto is = [&](std::string_view format, bool detected) {
    const bool chosen = options.format.empty() ? detected : options.format == format;
    if (chosen && options.time_unit != TraceOptions::TimeUnit::kUnstated) {
      throw InputError(fmt::format(
          "{}: the {} format has its own unit of time; leave out --time-unit", name, format));
    }
    return chosen;
  };
  if (streams.size() > 1 && !is(kBlktrace, true)) {
    throw InputError(fmt::format("{}: these are blktrace's files; leave out --format", name));
  }
  if (is(kBlktrace, streams.size() > 1 || is_blktrace(*streams[0]))) {
    return {kBlktrace, read_blktrace(std::move(streams))};
  }
  if (is(kVscsi, is_vscsi(*streams[0]))) {
    return {kVscsi, read_vscsi(std::move(streams[0]))};
  }
  auto text = std::make_unique<TextBody>(std::move(streams[0]), [](std::string_view line) {
    return iolog::recognises(line) || ftrace::recognises(line);
  });
  if (is(kFio, iolog::recognises(text->first()))) {
    return {kFio, iolog::read(std::move(text))};
  }
  if (is(kBlkparse, blkparse::recognises(text->first()))) {
    return {kBlkparse, blkparse::read(std::move(text), !options.format.empty())};
  }
  if (is(kFtrace, ftrace::recognises(text->first()))) {
    return {kFtrace, ftrace::read(std::move(text))};
  }
  return read_table(std::move(text), options);
}

// What all formats share: it leaves out what was not asked for, sorts, and starts time at zero.
class OrderedTrace final : public TraceReader {
 public:
  OrderedTrace(std::unique_ptr<TraceReader> source, std::string name,
               std::vector<std::string> file_notes, bool with_flushes_and_trims, RowOrder order)
      : source_(std::move(source)),
        name_(std::move(name)),
        file_notes_(std::move(file_notes)),
        with_flushes_and_trims_(with_flushes_and_trims),
        window_(order == RowOrder::kByTime ? kTraceWindow : 1) {
    fill();
    if (sorter_.size() == 0) {
      std::vector<std::string> causes = own_notes();
      causes.emplace_back("check that the recording caught some reads or writes");
      throw InputError(fmt::format("{}: no requests; {}", name_, fmt::join(causes, "; ")));
    }
  }

  std::optional<TraceRecord> next() override {
    fill();
    if (sorter_.size() == 0) {
      return std::nullopt;
    }
    return take_earliest();
  }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes = own_notes();
    for (std::string& note : notes) {
      note.insert(0, name_ + ": ");
    }
    return notes;
  }

 private:
  // The record is edited in the return value itself, since copying it just after a change would
  // stall the CPU.
  std::optional<TraceRecord> take_earliest() {
    std::optional<TraceRecord> record = sorter_.pop();
    origin_ = origin_.value_or(record->time);
    record->time -= *origin_;
    if (abs(record->time) > Row::kLatestTime) {
      throw InputError(fmt::format("{}: it lasts over a century; check its times", name_));
    }
    still_late_ += record->time < latest_given_ ? 1 : 0;
    latest_given_ = std::max(latest_given_, record->time);
    return record;
  }

  void fill() {
    while (!ended_ && sorter_.size() < window_) {
      const std::optional<TraceRecord> record = source_->next();
      ended_ = !record;
      if (record && admit(*record)) {
        came_late_ += record->time < latest_read_ ? 1 : 0;
        latest_read_ = std::max(latest_read_, record->time);
        sorter_.push(*record);
      }
    }
  }

  bool admit(const TraceRecord& record) {
    if (record.op == Op::kRead || record.op == Op::kWrite) {
      ++(record.size < kSectorSize && record.size > Bytes{} ? under_a_sector_ : other_sizes_);
      return true;
    }
    if (!with_flushes_and_trims_) {
      ++(record.op == Op::kFlush ? flushes_ : trims_);
    }
    return with_flushes_and_trims_;
  }

  std::vector<std::string> own_notes() const {
    std::vector<std::string> notes = file_notes_;
    std::ranges::move(source_->notes(), std::back_inserter(notes));
    if (flushes_ + trims_ > 0) {
      notes.push_back(fmt::format("left out {} flush{} and {} trim{}", flushes_,
                                  flushes_ == 1 ? "" : "es", trims_, trims_ == 1 ? "" : "s"));
    }
    if (under_a_sector_ > other_sizes_) {
      notes.emplace_back(
          "most of its sizes are under 512 bytes; if they count sectors, say so with --fields");
    }
    if (window_ > 1) {
      note_count(notes, came_late_ - still_late_, "moved {0} request{1} into order of time");
      note_count(notes, still_late_,
                 "left {0} request{1} out of order, too far down to move; sort the trace by time");
    }
    return notes;
  }

  std::unique_ptr<TraceReader> source_;
  std::string name_;
  std::vector<std::string> file_notes_;
  bool with_flushes_and_trims_;
  std::size_t window_;
  TimeSorter<TraceRecord> sorter_;
  bool ended_ = false;
  std::optional<Duration> origin_;
  Duration latest_read_ = Duration::min();
  Duration latest_given_{};
  std::int64_t came_late_ = 0;
  std::int64_t still_late_ = 0;
  std::int64_t flushes_ = 0;
  std::int64_t trims_ = 0;
  std::int64_t under_a_sector_ = 0;
  std::int64_t other_sizes_ = 0;
};

}  // namespace

void TraceOptions::declare(Settings& settings) {
  settings.declare(
      "format", format,
      fmt::format("The trace's format: {} (default: detected)", fmt::join(format_names(), ", ")));
  settings.add({"fields", fmt::format("What each column of a table is, such as {}", kExampleFields),
                Setting::Type::kText, [this] { return fields; },
                [this](std::string_view list) {
                  if (!list.empty()) {
                    parse_fields(list);
                  }
                  fields = list;
                }});
  settings.declare_choice("time-unit", time_unit, {"auto", "s", "ms", "us", "ns"},
                          "Unit of times that a trace leaves open: s, ms, us or, from MQSim, ns");
}

OpenedTrace open_trace(const std::string& path, const TraceOptions& options, RowOrder order) {
  TraceOptions checked = options;
  checked.format = checked_format(options.format);
  TraceFiles files = open_trace_files(path);
  OpenedTrace trace = options.fields.empty()
                          ? read_format(std::move(files.streams), checked)
                          : read_listed_fields(std::move(files.streams), checked);
  trace.reader =
      std::make_unique<OrderedTrace>(std::move(trace.reader), display_name(path),
                                     std::move(files.notes), options.with_flushes_and_trims, order);
  return trace;
}

std::unique_ptr<TraceReader> TraceReader::open(const std::string& path,
                                               const TraceOptions& options) {
  return open_trace(path, options).reader;
}

}  // namespace prostore
