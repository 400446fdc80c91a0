#pragma once

#include "lab/traces/formats/device_numbers.h"
#include "lab/traces/formats/layout.h"
#include "lab/traces/formats/operation.h"
#include "lab/traces/formats/row.h"

namespace prostore {

// Turns the rows of one table into records, whatever its layout.
class RowParser {
 public:
  // The layout must outlive the parser.
  explicit RowParser(const TableLayout& layout);

  enum class Outcome { kLeftOut, kRecord, kRecordAfterAFlush };

  // Parses `row` into `record`, which must be newly constructed. The row needs a field, possibly
  // empty, for each of the layout's. The record's time keeps whatever origin the trace has. Returns
  // kLeftOut if the row is no read, write, flush or trim, and kRecordAfterAFlush if the caller must
  // emit a flush before the record. Throws InputError, without the file and line.
  Outcome parse(const Row& row, TraceRecord& record);

  // Returns warnings about what has been assumed or left out so far.
  std::vector<std::string> notes() const;

 private:
  enum class OpCoding { kWords, kFlags, kScsi, kNumbers };

  // In both structs, `most` is the largest valid count. It is precomputed to save a division per
  // row.
  struct AmountColumn {
    Column column;
    Bytes unit;
    std::int64_t most;
  };
  struct TimeColumn {
    Column column;
    Duration unit;
    std::int64_t most;
  };

  std::optional<Column> column_for(TraceField::Role role, std::string_view expected) const;
  AmountColumn amount_column(TraceField::Role role) const;
  std::optional<TimeColumn> time_column(TraceField::Role role) const;

  Outcome read_request(const Row& row, TraceRecord& record);
  Outcome read_rare_request(const Row& row, TraceRecord& record);
  std::optional<Op> usual_op_of(const Row& row) const;
  Operation operation_of(const Row& row);
  Operation operation_of_number(const Row& row);
  int device_of(const Row& row);
  int number_of_name(const Row& row, const Column& column, NameNumbers& names);
  Duration time_of(const Row& row);
  void weigh_time_unit(std::string_view text, Duration time);
  void read_latency(const Row& row, TraceRecord& record);

  const TableLayout& layout_;
  // True for most known formats, which allow only reads and writes, and no blank fields.
  bool strict_;
  Column op_{};
  OpCoding op_coding_ = OpCoding::kWords;
  AmountColumn offset_;
  AmountColumn size_;
  std::optional<TimeColumn> time_;
  std::optional<TimeColumn> latency_;
  std::optional<TimeColumn> think_;
  std::optional<Column> device_;
  std::optional<Column> host_;
  std::optional<Column> major_;
  std::optional<Column> minor_;

  std::string read_code_;
  std::string write_code_;  // The first code seen that differs from `read_code_`.
  std::optional<bool> has_device_names_;
  NameNumbers device_names_;
  NameNumbers host_names_;
  bool in_ticks_ = false;
  std::optional<std::int64_t> first_ticks_;
  bool may_be_nanoseconds_;
  std::int64_t left_out_ = 0;
  std::int64_t unmeasured_ = 0;
};

}  // namespace prostore
