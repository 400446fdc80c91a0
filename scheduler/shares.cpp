#include "scheduler/shares.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "core/error.h"
#include "core/strings.h"
#include "core/text.h"

namespace prostore {
namespace {

constexpr double kRounding = 1e-9;

double parse_percentage(std::string_view text) {
  text = trim(text);
  const auto value = parse<double>(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)));
  if (!(value >= 0 && value <= 100)) {
    throw InputError(fmt::format("{} is not a percentage; give one from 0 to 100", value));
  }
  return value;
}

}  // namespace

Shares Shares::parse(std::string_view text, int luns) {
  Shares shares;
  if (canonical_name(text) == kEqual) {
    return shares;
  }
  std::vector<double>& listed = shares.percentages_;
  for (const auto& part : split_at(text, ",")) {
    listed.push_back(parse_percentage(part));
  }
  if (std::ssize(listed) > luns) {
    throw InputError(fmt::format("{} shares for {} LUN(s); give one for each LUN, or raise luns",
                                 listed.size(), luns));
  }
  const double total = std::accumulate(listed.begin(), listed.end(), 0.0);
  if (total > 100 + kRounding) {
    throw InputError(fmt::format("these add up to {:g}%; lower them to 100% or less", total));
  }
  shares.text_ = fmt::format("{}", fmt::join(listed, ","));
  listed.resize(luns, (100 - total) / double(std::max<std::int64_t>(luns - std::ssize(listed), 1)));
  return shares;
}

}  // namespace prostore
