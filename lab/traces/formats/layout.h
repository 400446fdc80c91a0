#pragma once

#include "lab/traces/formats/fields.h"
#include "lab/traces/formats/text_format.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

class TextBody;

// How to read the rows of one table.
struct TableLayout {
  const TextFormat* format = nullptr;  // Null if --fields or the header alone describes them.
  TraceFields fields;
  std::vector<std::string> names;  // Of the columns, for messages.
  char separator = ' ';
  // How many fields a row may have, and how a message says that: "the 5 fields of spc".
  std::size_t fewest_fields = 0;
  std::size_t most_fields = std::numeric_limits<std::size_t>::max();
  std::string expected_fields;
  std::optional<std::size_t> program_column;  // Its cells may hold spaces.
  bool has_whole_times = false;
  bool may_be_nanoseconds = false;  // The times pass as milliseconds while that is believable.
  std::vector<std::string> notes;   // What has been assumed.
};

// Follows --fields or --format, and otherwise the evidence of the header and the first rows. Throws
// InputError, without the place, where that evidence leaves no reading or several.
TableLayout choose_layout(TextBody& text, const TraceOptions& options);

}  // namespace prostore
