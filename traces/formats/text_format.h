// The formats that have one request on each line, in fixed columns. To add one, write its file and
// list it here.
#pragma once

#include "traces/formats/row.h"
#include "traces/trace_reader.h"

namespace prostore {

// Turns the rows of one file into records.
class RowParser {
 public:
  virtual ~RowParser() = default;

  // The row has as many fields as the format has columns. Times may count from any origin.
  // Throws InputError.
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

namespace msr {
extern const TextFormat kFormat;
}
namespace spc {
extern const TextFormat kFormat;
}
namespace alibaba {
extern const TextFormat kFormat;
}
namespace disksim {
extern const TextFormat kAsciiFormat;
extern const TextFormat kValidateFormat;
}  // namespace disksim

inline constexpr std::array kTextFormats{&msr::kFormat, &spc::kFormat, &alibaba::kFormat,
                                         &disksim::kAsciiFormat, &disksim::kValidateFormat};

}  // namespace prostore
