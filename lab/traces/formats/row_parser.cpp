#include "lab/traces/formats/row_parser.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "lab/traces/formats/block_events.h"
#include "lab/traces/formats/msr.h"
#include "lab/traces/notes.h"

namespace prostore {
namespace {

using Role = TraceField::Role;

constexpr std::size_t kMostHosts = 1000;
constexpr std::size_t kMostDeviceNames = 65'536;
constexpr std::string_view kNoSector = "18446744073709551615";  // 2^64 - 1
constexpr std::string_view kReadCodePrefix = "read=";

// Data frames write the same code as 1, 1.0 or True.
std::string_view plain_code(std::string_view code) {
  if (spells(code, "true") || spells(code, "false")) {
    return spells(code, "true") ? "1" : "0";
  }
  code.remove_suffix(code.ends_with(".0") ? 2 : 0);
  return code;
}

}  // namespace

RowParser::RowParser(const TableLayout& layout)
    : layout_(layout),
      strict_(layout.format != nullptr && !layout.format->has_blank_fields),
      offset_(amount_column(Role::kOffset)),
      size_(amount_column(Role::kSize)),
      time_(time_column(Role::kTime)),
      latency_(time_column(Role::kLatency)),
      think_(time_column(Role::kThink)),
      device_(column_for(Role::kDevice, "a device's number")),
      host_(column_for(Role::kHost, "a name")),
      major_(column_for(Role::kMajor, "a device's major number")),
      minor_(column_for(Role::kMinor, "a device's minor number")),
      device_names_(host_ ? kDisksOfAHost : kMostDeviceNames),
      host_names_(kMostHosts),
      in_ticks_(time_ && time_->unit == MsrTicks{1}),
      may_be_nanoseconds_(layout.may_be_nanoseconds) {
  op_ = column_for(Role::kOp, strict_ ? "Read or Write" : "read, write, flush or discard").value();
  const std::string_view coding = layout.fields[op_.index].unit;
  if (coding == "flags") {
    op_coding_ = OpCoding::kFlags;
    op_.expected = "1 for a read or 0 for a write";
  } else if (coding == "scsi") {
    op_coding_ = OpCoding::kScsi;
    op_.expected = "a SCSI operation code in hexadecimal";
  } else if (coding.starts_with(kReadCodePrefix)) {
    op_coding_ = OpCoding::kNumbers;
    op_.expected = "one number for reads and one for writes";
    read_code_ = plain_code(coding.substr(kReadCodePrefix.size()));
  }
  if (layout.format != nullptr) {
    has_device_names_ = false;
  }
}

std::optional<Column> RowParser::column_for(TraceField::Role role,
                                            std::string_view expected) const {
  const std::optional<std::size_t> index = column_of(layout_.fields, role);
  if (!index) {
    return std::nullopt;
  }
  return Column{*index, layout_.names[*index],
                expected.empty() ? unit_name_of(layout_.fields[*index]) : expected};
}

RowParser::AmountColumn RowParser::amount_column(TraceField::Role role) const {
  const Column column = column_for(role, {}).value();
  const Bytes unit = size_unit_of(layout_.fields[column.index]);
  return {column, unit, kLargestSize / unit};
}

std::optional<RowParser::TimeColumn> RowParser::time_column(TraceField::Role role) const {
  const std::optional<Column> column = column_for(role, {});
  if (!column) {
    return std::nullopt;
  }
  const Duration unit = time_unit_of(layout_.fields[column->index]);
  return TimeColumn{*column, unit, Row::kLatestTime / unit};
}

RowParser::Outcome RowParser::parse(const Row& row, TraceRecord& record) {
  const Outcome outcome = read_request(row, record);
  if (outcome == Outcome::kLeftOut) {
    ++left_out_;
    return outcome;
  }
  record.device = device_of(row);
  if (time_) {
    record.time = time_of(row);
  }
  if (think_) {
    record.think = row.time(think_->column, think_->unit);
  }
  if (latency_) {
    read_latency(row, record);
  }
  return outcome;
}

// The simulator's speed depends on this path, which nearly every row takes.
inline RowParser::Outcome RowParser::read_request(const Row& row, TraceRecord& record) {
  if (const std::optional<Op> op = usual_op_of(row)) {
    record.op = *op;
    record.size = size_.unit * row.integer(size_.column, size_.most);
    if (record.size > Bytes{}) {
      record.offset = offset_.unit * row.integer(offset_.column, offset_.most);
      return Outcome::kRecord;
    }
  }
  return read_rare_request(row, record);
}

inline std::optional<Op> RowParser::usual_op_of(const Row& row) const {
  const std::string_view text = row[op_.index];
  if (op_coding_ == OpCoding::kWords) {
    return read_or_write(text);
  }
  if (op_coding_ == OpCoding::kFlags && text.size() == 1 && (text[0] | 1) == '1') {  // 0 or 1
    return text[0] == '1' ? Op::kRead : Op::kWrite;
  }
  return std::nullopt;
}

RowParser::Outcome RowParser::read_rare_request(const Row& row, TraceRecord& record) {
  const auto [op, flushes] = operation_of(row);
  if (op) {
    record.size = size_.unit * row.integer(size_.column, size_.most);
  }
  // Linux's tools show a bare flush as FWS, or as a write of nothing to no sector.
  if (!op || (record.size == Bytes{} && (flushes || row[offset_.column.index] == kNoSector))) {
    record.op = Op::kFlush;
    return flushes ? Outcome::kRecord : Outcome::kLeftOut;
  }
  record.op = *op;
  record.offset = offset_.unit * row.integer(offset_.column, offset_.most);
  return flushes ? Outcome::kRecordAfterAFlush : Outcome::kRecord;
}

Operation RowParser::operation_of(const Row& row) {
  const std::string_view text = row[op_.index];
  if (op_coding_ == OpCoding::kNumbers) {
    return operation_of_number(row);
  }
  if (op_coding_ == OpCoding::kFlags) {
    const std::optional<std::uint32_t> flags = hexadecimal_in(text);
    return {((flags ? *flags : row.integer(op_, 1)) & 1) != 0 ? Op::kRead : Op::kWrite};
  }
  if (op_coding_ == OpCoding::kScsi) {
    const std::optional<std::uint32_t> opcode = hexadecimal_in(text);
    if (!opcode || *opcode > 0xff) {
      row.refuse(op_, "is unknown");
    }
    return operation_of_scsi(*opcode);
  }
  if (const std::optional<Op> op = read_or_write(text)) {
    return {op};
  }
  const bool blank = text.empty() && op_.index < row.size();
  const std::optional<Operation> named = blank ? Operation{} : operation_of_word(text);
  if (strict_ || !named) {
    row.refuse(op_, !strict_ && number_in(text)
                        ? "is a number, so say which one is a read, as in op:read=1"
                        : "is unknown");
  }
  return *named;
}

// Only one code other than the read's is accepted as a write, since a third may be a trim or a
// flush.
Operation RowParser::operation_of_number(const Row& row) {
  const std::string_view code = plain_code(row[op_.index]);
  if (spells(code, read_code_)) {
    return {Op::kRead};
  }
  if (!write_code_.empty() && spells(code, write_code_)) {
    return {Op::kWrite};
  }
  if (const std::optional<Operation> named = operation_of_word(code)) {
    return *named;
  }
  if (!hexadecimal_in(code)) {
    row.refuse(op_, "is unknown");
  }
  if (!write_code_.empty()) {
    row.refuse(op_,
               fmt::format("is neither the read's {} nor the write's {}", read_code_, write_code_));
  }
  write_code_ = absl::AsciiStrToLower(std::string(code));
  return {Op::kWrite};
}

inline int RowParser::device_of(const Row& row) {
  constexpr int kLargestDevice = std::numeric_limits<int>::max();
  if (major_) {
    return static_cast<int>(row.integer(*major_, kLargestDevice >> kMinorBits) << kMinorBits |
                            row.integer(*minor_, (1 << kMinorBits) - 1));
  }
  const int first_of_host = host_ ? number_of_name(row, *host_, host_names_) * kDisksOfAHost : 0;
  if (!device_) {
    return first_of_host;
  }
  if (!has_device_names_) {  // The first request decides.
    const std::string_view text = row[device_->index];
    has_device_names_ = !number_in(text) || text.find(',') != std::string_view::npos;
  }
  return first_of_host + (*has_device_names_
                              ? number_of_name(row, *device_, device_names_)
                              : static_cast<int>(row.integer(
                                    *device_, host_ ? kDisksOfAHost - 1 : kLargestDevice)));
}

inline int RowParser::number_of_name(const Row& row, const Column& column, NameNumbers& names) {
  const std::optional<int> number = names.number_of(row[column.index]);
  if (!number) {
    row.refuse(column, fmt::format("is too long, or one more than the limit of {} {}s",
                                   names.size(), &names == &host_names_ ? "host" : "device"));
  }
  return *number;
}

inline Duration RowParser::time_of(const Row& row) {
  const auto& [column, unit, most] = *time_;
  // Ticks count from 1601, which is too long ago for a Duration, and a double would round them.
  if (in_ticks_) {
    const std::int64_t ticks = row.integer(column, std::numeric_limits<std::int64_t>::max());
    first_ticks_ = first_ticks_.value_or(ticks);
    if (std::abs(ticks - *first_ticks_) > most) {
      row.refuse(column, "is over a century from the first");
    }
    return unit * (ticks - *first_ticks_);
  }
  if (layout_.has_whole_times) {
    return unit * row.integer(column, most);
  }
  const Duration time = row.time(column, unit);
  if (may_be_nanoseconds_) {
    weigh_time_unit(row[column.index], time);
  }
  return time;
}

// MQSim writes DiskSim's columns with whole nanoseconds, and nothing in a file says which it is. A
// fraction settles it. Whole numbers pass as milliseconds, with a note, while that is believable.
void RowParser::weigh_time_unit(std::string_view text, Duration time) {
  constexpr Duration kLongestBelievable = 24h;
  may_be_nanoseconds_ =
      std::ranges::none_of(text, [](char mark) { return mark == '.' || mark == ','; });
  if (may_be_nanoseconds_ && time > kLongestBelievable) {
    throw InputError(fmt::format(
        "time {} is {:.1f} days in DiskSim's milliseconds, or {:.3g} s in MQSim's nanoseconds; "
        "say which with --time-unit ms or --time-unit ns",
        text, to_seconds(time) / to_seconds(24h), to_milliseconds(time) / 1e9));
  }
}

// Tools leave the latency blank or make it negative when they missed the completion.
inline void RowParser::read_latency(const Row& row, TraceRecord& record) {
  const std::string_view text = row[latency_->column.index];
  if (!strict_ && (text.empty() || text.front() == '-')) {
    ++unmeasured_;
  } else {
    record.measured = row.time(latency_->column, latency_->unit);
  }
}

std::vector<std::string> RowParser::notes() const {
  std::vector<std::string> notes;
  if (!time_ && !think_) {
    notes.emplace_back("it has no times, so all its requests arrive at once");
  }
  if (may_be_nanoseconds_) {
    notes.emplace_back(
        "its whole-number times were read as milliseconds; if it is from MQSim, give "
        "--time-unit ns");
  }
  if (host_names_.size() > 1) {
    notes.push_back(fmt::format(
        "it has {} hosts; the disks of the second, {}, are devices {} and up, and so on",
        host_names_.size(), host_names_.first_names()[1], kDisksOfAHost));
  }
  if (device_names_.size() > 1) {
    notes.push_back(
        fmt::format("its {} devices are numbered from 0: {}{}", device_names_.size(),
                    fmt::join(device_names_.first_names(), ", "),
                    device_names_.size() > device_names_.first_names().size() ? " and so on" : ""));
  }
  note_count(notes, left_out_, "left out {0} row{1} without a read, write, flush or trim");
  note_count(notes, unmeasured_, "found no latency for {0} request{1}");
  return notes;
}

}  // namespace prostore
