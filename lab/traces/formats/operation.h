// The ways in which traces say what a request does.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/request.h"

namespace prostore {

// What one row or event does: a read, write or trim, a flush, both, or neither.
struct Operation {
  std::optional<Op> op;  // A read, write or trim.
  bool flushes = false;  // A cache flush, which comes before `op` if there is one.
};

// Parses Linux's RWBS letters, such as RA, WS or FN, in any letter case. Returns nullopt if the
// text is empty or has an unknown letter.
std::optional<Operation> operation_of_rwbs(std::string_view letters);

// Parses a common word for a read, write, flush or discard, or RWBS letters in the kernel's order.
// Returns nullopt for anything else.
std::optional<Operation> operation_of_word(std::string_view word);

// Returns an empty Operation for a SCSI command that is not a read, write or flush.
Operation operation_of_scsi(std::uint32_t opcode);

// Parses a hexadecimal number, with or without 0x. Returns nullopt for any other text.
std::optional<std::uint32_t> hexadecimal_in(std::string_view text);

}  // namespace prostore
