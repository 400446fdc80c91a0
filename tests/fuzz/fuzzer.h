// What the fuzzers share. An InputError is the right answer to a bad input. Any other exception, a
// sanitizer's report, a timeout or a large allocation is a finding.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

#include "core/error.h"

namespace prostore::fuzz {

// Each fuzzer defines this.
void test(std::string_view input);

// Makes a finding of a broken promise.
void require(bool kept, std::string_view promise);

// Runs one of several tests of an input, so that its refusal does not end the others.
template <class Refusal = InputError, class Action>
void attempt(const Action& action) {
  try {
    action();
  } catch (const Refusal& refusal) {
    require(*refusal.what() != '\0', "a refusal says why");
  }
}

// For reading back what prostore wrote, where a refusal is a finding.
template <class Action>
auto must(const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw Failure(error.what());
  }
}

// Writes a file in a temporary folder, and gives its path.
std::filesystem::path save(std::string_view name, std::string_view content);

// Cuts an input into the arguments of a series of steps. Past its end, numbers are zero.
class Script {
 public:
  explicit Script(std::string_view input) : rest_(std::as_bytes(std::span(input))) {}

  bool ended() const { return rest_.empty(); }
  // Shorter at the end.
  std::span<const std::byte> bytes(std::size_t count);
  // Big-endian, of up to 7 bytes.
  std::int64_t number(std::size_t size = 1);

 private:
  std::span<const std::byte> rest_;
};

}  // namespace prostore::fuzz
