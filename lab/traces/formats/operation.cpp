#include "lab/traces/formats/operation.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <charconv>

#include "lab/traces/formats/row.h"

namespace prostore {
namespace {

constexpr Operation kFlushAlone{.flushes = true};

constexpr auto kOperationWords =
    std::to_array<std::pair<std::string_view, Operation>>({{"read", {Op::kRead}},
                                                           {"write", {Op::kWrite}},
                                                           {"rd", {Op::kRead}},
                                                           {"wr", {Op::kWrite}},
                                                           {"diskread", {Op::kRead}},
                                                           {"diskwrite", {Op::kWrite}},
                                                           {"flush", kFlushAlone},
                                                           {"sync", kFlushAlone},
                                                           {"fsync", kFlushAlone},
                                                           {"datasync", kFlushAlone},
                                                           {"fdatasync", kFlushAlone},
                                                           {"discard", {Op::kDiscard}},
                                                           {"trim", {Op::kDiscard}},
                                                           {"t", {Op::kDiscard}},
                                                           {"unmap", {Op::kDiscard}},
                                                           {"deallocate", {Op::kDiscard}}});

// The kernel's blk_fill_rwbs writes a flush, one direction, and then modifiers in a fixed order.
// Asking for that order keeps a misspelt word such as "Raed" from passing as letters.
bool is_in_rwbs_order(std::string_view letters) {
  const auto take = [&letters](std::string_view choices) {
    const bool found =
        !letters.empty() && choices.find(absl::ascii_toupper(letters[0])) != std::string_view::npos;
    letters.remove_prefix(found ? 1 : 0);
    return found;
  };
  const bool flushes = take("F");
  const bool directed = take("RWDN");
  for (const std::string_view modifier : {"E", "F", "A", "B", "S", "M", "U"}) {
    take(modifier);
  }
  return (flushes || directed) && letters.empty();
}

}  // namespace

// An F ahead of the direction is a flush, and one after it is FUA.
std::optional<Operation> operation_of_rwbs(std::string_view letters) {
  if (letters.empty()) {
    return std::nullopt;
  }
  Operation operation{.flushes = absl::ascii_toupper(letters[0]) == 'F'};
  for (const char given : letters) {
    const char letter = absl::ascii_toupper(given);
    if (letter == 'D') {
      operation.op = Op::kDiscard;
    } else if (letter == 'W' || letter == 'R') {
      operation.op = operation.op.value_or(letter == 'W' ? Op::kWrite : Op::kRead);
    } else if (std::string_view("FNBASMEU").find(letter) == std::string_view::npos) {
      return std::nullopt;
    }
  }
  return operation;
}

std::optional<Operation> operation_of_word(std::string_view word) {
  if (is_in_rwbs_order(word)) {
    return operation_of_rwbs(word);
  }
  for (const auto& [known, operation] : kOperationWords) {
    if (spells(word, known)) {
      return operation;
    }
  }
  return std::nullopt;
}

// SBC-3's operation codes. UNMAP is not here: its ranges are in its data, which a trace lacks.
Operation operation_of_scsi(std::uint32_t opcode) {
  switch (opcode) {
    case 0x08:  // READ (6), (10), (12) and (16)
    case 0x28:
    case 0xa8:
    case 0x88:
      return {Op::kRead};
    case 0x0a:  // WRITE (6), (10), (12) and (16)
    case 0x2a:
    case 0xaa:
    case 0x8a:
    case 0x2e:  // WRITE AND VERIFY (10), (12) and (16)
    case 0xae:
    case 0x8e:
      return {Op::kWrite};
    case 0x35:  // SYNCHRONIZE CACHE (10) and (16)
    case 0x91:
      return kFlushAlone;
    default:
      return {};
  }
}

std::optional<std::uint32_t> hexadecimal_in(std::string_view text) {
  text.remove_prefix(text.starts_with("0x") || text.starts_with("0X") ? 2 : 0);
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, 16);
  return error == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

}  // namespace prostore
