#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace prostore {

struct MarkupFault {
  std::size_t offset;
  std::string cause;  // Also says how to mend the fault.
};

// Finds, in one pass, what tinyxml2 would misread or take quadratic time over. Any other mistake is
// left for tinyxml2 to name.
std::optional<MarkupFault> find_markup_fault(std::string_view xml);

}  // namespace prostore
