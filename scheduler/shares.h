#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prostore {

// Each LUN's percentage of disk time.
class Shares {
 public:
  static constexpr std::string_view kEqual = "equal";

  // Parses "equal", or a list such as "70,10". The listed percentages go to the first LUNs, and the
  // other LUNs split the rest evenly. Throws InputError.
  static Shares parse(std::string_view text, int luns);

  // If this is true, every stream has the same weight whatever its LUN, and `of` must not be
  // called.
  bool equal() const { return percentages_.empty(); }
  double of(int lun) const { return percentages_[lun - 1]; }
  const std::string& text() const { return text_; }

 private:
  std::string text_{kEqual};
  std::vector<double> percentages_;
};

}  // namespace prostore
