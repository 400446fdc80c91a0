#include "lab/traces/formats/device_numbers.h"

#include <charconv>

#include "lab/traces/formats/block_events.h"
#include "lab/traces/formats/row.h"

namespace prostore {

std::optional<int> kernel_device_in(std::string_view text) {
  unsigned major = 0;
  unsigned minor = 0;
  const auto [comma, no_major] = std::from_chars(text.begin(), text.end(), major);
  if (no_major != std::errc{} || comma == text.end() || *comma != ',') {
    return std::nullopt;
  }
  const auto [end, no_minor] = std::from_chars(comma + 1, text.end(), minor);
  const bool fits =
      minor >> kMinorBits == 0 && major <= std::numeric_limits<int>::max() >> kMinorBits;
  return no_minor == std::errc{} && end == text.end() && fits
             ? std::optional(static_cast<int>(major << kMinorBits | minor))
             : std::nullopt;
}

std::optional<int> NameNumbers::look_up(std::string_view name) {
  constexpr std::size_t kLongestName = 1024;
  constexpr std::size_t kMostNamed = 8;
  const std::string canonical = canonical_name(name);
  auto known = numbers_.find(canonical);
  if (known == numbers_.end()) {
    if (numbers_.size() == most_ || name.size() > kLongestName) {
      return std::nullopt;
    }
    known = numbers_.emplace(canonical, static_cast<int>(numbers_.size())).first;
    if (first_names_.size() < kMostNamed) {
      first_names_.push_back(excerpt(canonical));
    }
  }
  last_name_ = name;
  last_number_ = known->second;
  return last_number_;
}

}  // namespace prostore
