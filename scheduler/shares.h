#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prostore {

// Each LUN's percentage of disk time.
class Shares {
 public:
  static constexpr std::string_view kEqual = "equal";

  // "70,10": the first LUNs have those, and the others split the rest. Throws InputError.
  static Shares parse(std::string_view text, int luns);

  // Then clients count, and LUNs do not.
  bool equal() const { return percentages_.empty(); }
  double of(int lun) const { return percentages_[lun - 1]; }
  const std::string& text() const { return text_; }

 private:
  std::string text_{kEqual};
  std::vector<double> percentages_;
};

}  // namespace prostore
