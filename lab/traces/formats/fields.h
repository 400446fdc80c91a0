// What the columns of a table mean, as --fields spells it. The known formats are described in the
// same way.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/units.h"

namespace prostore {

// The meaning of one column: its role, and its unit or encoding.
struct TraceField {
  enum class Role {
    kSkipped,
    kTime,
    kDevice,
    kOp,
    kOffset,
    kSize,
    kLatency,
    kThink,
    kHost,
    kMajor,
    kMinor
  };

  Role role = Role::kSkipped;
  std::string unit;  // What follows the colon, such as "ms", "sectors" or "read=1".

  bool operator==(const TraceField& other) const = default;
  bool is_time() const;    // True for a timestamp, a latency or a think time.
  bool is_amount() const;  // True for an offset or a size.
};

// The field of each column of a table, from left to right.
using TraceFields = std::vector<TraceField>;

// A list that messages give as an example.
inline constexpr std::string_view kExampleFields = "time:s,-,op,offset:bytes,size:bytes";

// Parses the value of --fields. Throws InputError for an unknown item, and for a list that cannot
// describe a request.
TraceFields parse_fields(std::string_view list);

// These three return the spelling that parse_fields accepts.
std::string_view name_of(TraceField::Role role);
std::string item_of(const TraceField& field);
std::string list_of(const TraceFields& fields);

// Returns the index of the first column with this role, or nullopt if there is none.
std::optional<std::size_t> column_of(const TraceFields& fields, TraceField::Role role);

// Both return the size of the field's unit, or zero if it has no unit of that kind.
Duration time_unit_of(const TraceField& field);
Bytes size_unit_of(const TraceField& field);
// The unit in words, for messages: "milliseconds".
std::string_view unit_name_of(const TraceField& field);

}  // namespace prostore
