// The known formats that have one request on each row. To add one, list it in text_format.cpp.
#pragma once

#include <span>
#include <string_view>

#include "lab/traces/formats/sample.h"

namespace prostore {

// Describes the columns of one format, and how to recognize it.
struct TextFormat {
  // How the format settles the unit of its times.
  enum class Times {
    kFixed,
    kFixedAndWhole,          // A fraction is an error.
    kMillisecondsOrNanos,    // DiskSim's, or MQSim's in the same columns.
    kSecondsOrMicroseconds,  // CloudPhysics' CSV files are published with both.
  };

  std::string_view name;
  std::string_view columns;  // The column names in the format's documentation, separated by commas.
  std::string_view fields;   // As --fields spells them.
  // Tells this format from others with as many columns. It need not check every field.
  bool (*resembles)(const RowSample& sample);
  Times times = Times::kFixed;
  bool has_optional_fields = false;  // Extra fields may follow the listed ones, and are skipped.
  bool has_blank_fields = false;     // A row may lack its op or its latency.
  // Many other tables have the same shape, so the values must also pass `check_plausibility`.
  bool has_common_shape = false;
};

// Returns the known formats, in the order in which detection tries them.
std::span<const TextFormat> text_formats();

// Throws InputError, with a remedy, if the rows look like a table that is recognized but cannot be
// read as it is, such as fio's latency log.
void refuse_unsupported_table(const RowSample& sample);

}  // namespace prostore
