// Assigns one number to each device, for traces that give devices by name or as major and minor.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace prostore {

// Parses "MAJOR,MINOR" into the kernel's device number. Returns nullopt for any other text.
std::optional<int> kernel_device_in(std::string_view text);

// Assigns numbers to names, from 0, in order of first appearance. Letter case is ignored.
class NameNumbers {
 public:
  explicit NameNumbers(std::size_t most) : most_(most) {}

  // Returns the name's number. Returns nullopt for a new name that is too long, or that would
  // exceed the limit of `most` names.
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
