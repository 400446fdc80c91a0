// The formats that have one request on each line. To add one, write its file and list it in
// text_format.cpp.
#pragma once

#include "traces/row.h"
#include "traces/trace_reader.h"

namespace prostore {

// Turns the rows of one file into records.
class RowParser {
 public:
  virtual ~RowParser() = default;

  // The row has as many fields as the format has columns. Throws InputError.
  virtual TraceRecord parse(const Row& row) = 0;
  // What it has assumed so far.
  virtual std::optional<std::string> note() const { return std::nullopt; }
};

struct TextFormat {
  std::string_view name;
  std::span<const Column> columns;
  // Tells this format from others with as many columns. It need not check every field.
  bool (*resembles)(const Row& row);
  std::unique_ptr<RowParser> (*make_parser)(const TraceOptions& options);
  bool takes_time_unit = false;
};

extern const TextFormat kMsr;
extern const TextFormat kDiskSim;
extern const TextFormat kDiskSimValidate;

// The format of that name, or all of them for an empty name. Throws InputError.
std::vector<const TextFormat*> formats_named(std::string_view name);

// "msr (time, host, ...)", for messages.
std::string describe(const TextFormat& format);

}  // namespace prostore
