// How traces that name their devices, or give them in two parts, come to one number for each.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace prostore {

// The number of "MAJOR,MINOR", as the kernel has it.
std::optional<int> kernel_device_in(std::string_view text);

// Numbers names from 0, in the order in which they first appear. Letter case does not count.
class NameNumbers {
 public:
  explicit NameNumbers(std::size_t most) : most_(most) {}

  // None for a new name when there are already as many as allowed, and for an overlong one.
  std::optional<int> number_of(std::string_view name) {
    return name == last_name_ && !numbers_.empty() ? last_number_ : look_up(name);
  }

  std::size_t size() const { return numbers_.size(); }
  // The first few names, quoted for a message.
  const std::vector<std::string>& first_names() const { return first_names_; }

 private:
  std::optional<int> look_up(std::string_view name);

  std::size_t most_;
  std::map<std::string, int> numbers_;
  std::vector<std::string> first_names_;
  std::string last_name_;
  int last_number_ = 0;
};

}  // namespace prostore
