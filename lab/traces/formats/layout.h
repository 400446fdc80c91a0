#pragma once

#include "lab/traces/formats/fields.h"
#include "lab/traces/formats/text_format.h"
#include "lab/traces/trace_reader.h"

namespace prostore {

class TextBody;

// How to read the rows of one table.
struct TableLayout {
  const TextFormat* format = nullptr;  // Null if the layout comes only from --fields or the header.
  TraceFields fields;
  std::vector<std::string> names;  // The columns' names, for messages.
  char separator = ' ';
  // The limits on a row's number of fields, and their wording for messages: "the 5 fields of spc".
  std::size_t fewest_fields = 0;
  std::size_t most_fields = std::numeric_limits<std::size_t>::max();
  std::string expected_fields;
  std::optional<std::size_t> program_column;  // The column of process names, which may have spaces.
  bool has_whole_times = false;
  // Times are read as milliseconds, but may turn out to be MQSim's nanoseconds.
  bool may_be_nanoseconds = false;
  std::vector<std::string> notes;  // Tells the user what was assumed.
};

// Chooses the layout from --fields or --format if given, and otherwise from the header and the
// first rows. Throws InputError, without the file and line, if no layout fits or several do.
TableLayout choose_layout(TextBody& text, const TraceOptions& options);

}  // namespace prostore
