// The known formats that have one request on each row. To add one, list it in text_format.cpp.
#pragma once

#include <span>
#include <string_view>

#include "lab/traces/formats/sample.h"

namespace prostore {

struct TextFormat {
  // How the format settles the unit of its times.
  enum class Times {
    kFixed,
    kFixedAndWhole,          // A fraction is an error.
    kMillisecondsOrNanos,    // DiskSim's, or MQSim's in the same columns.
    kSecondsOrMicroseconds,  // CloudPhysics' CSV files are published with both.
  };

  std::string_view name;
  std::string_view columns;  // The names in its own description, with commas between them.
  std::string_view fields;   // As --fields spells them.
  // Tells this format from others with as many columns. It need not check every field.
  bool (*resembles)(const RowSample& sample);
  Times times = Times::kFixed;
  bool has_optional_fields = false;  // They follow the others, and are skipped.
  bool has_blank_fields = false;     // A row may lack its op or its latency.
  // Many other tables look the same, so its values must also be believable.
  bool has_common_shape = false;
};

// In the order in which they are tried.
std::span<const TextFormat> text_formats();

// Throws InputError, with the remedy, if the rows are a known kind of table that is not read as it
// is.
void refuse_foreign_table(const RowSample& sample);

}  // namespace prostore
