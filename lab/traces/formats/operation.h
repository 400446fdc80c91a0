// The ways in which traces say what a request does.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/request.h"

namespace prostore {

struct Operation {
  std::optional<Op> op;  // A read, write or trim.
  bool flushes = false;  // Ahead of `op`, if there is one.
};

// Linux's RWBS letters, such as RA, WS or FN, in any letter case. None for any other letter.
std::optional<Operation> operation_of_rwbs(std::string_view letters);

// A usual word for a read, write, flush or discard, or RWBS letters in the kernel's order.
std::optional<Operation> operation_of_word(std::string_view word);

// Empty for a SCSI command that is no read, write or flush.
Operation operation_of_scsi(std::uint32_t opcode);

// A hexadecimal number, with or without 0x.
std::optional<std::uint32_t> hexadecimal_in(std::string_view text);

}  // namespace prostore
