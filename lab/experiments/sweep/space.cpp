#include "lab/experiments/sweep/space.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "core/error.h"

namespace prostore::sweep {
namespace {

[[noreturn]] void refuse_size() {
  throw InputError(fmt::format("this makes over {} points; vary fewer values", kMostPoints));
}

// Returns nullopt if the text is not a whole number. Throws TooLarge.
std::optional<int> end_of_range(const std::string& text) {
  try {
    return parse<int>(text);
  } catch (const TooLarge&) {
    throw;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// Expands a range such as 1..5. Anything else, including the path ../a.csv, is a single value.
void add_plain(const std::string& item, std::vector<std::string>& values) {
  if (item.empty()) {
    throw InputError("a value is missing; write [] for an empty one");
  }
  const std::size_t dots = item.find("..");
  if (dots == std::string::npos || !absl::ascii_isdigit(item.front()) ||
      item.find('/') != std::string::npos) {
    values.push_back(item);
    return;
  }
  const std::optional<int> first = end_of_range(item.substr(0, dots));
  const std::optional<int> last = end_of_range(item.substr(dots + 2));
  if (!first || !last || *last < *first) {
    throw InputError(
        fmt::format("\"{}\" is not a range; write two whole numbers that rise, as in 1..5", item));
  }
  if (values.size() + (*last - *first) >= kMostPoints) {
    refuse_size();
  }
  for (std::int64_t value = *first; value <= *last; ++value) {
    values.push_back(std::to_string(value));
  }
}

std::vector<std::string> parse_values(const std::string& list) {
  std::vector<std::string> values;
  for (std::size_t start = 0; start <= list.size();) {
    const bool bracketed = list[start] == '[';
    const std::size_t close = bracketed ? list.find(']', start) : start;
    const std::size_t end = std::min(list.find(',', close), list.size());
    if (!bracketed) {
      add_plain(std::string(absl::StripAsciiWhitespace(list.substr(start, end - start))), values);
    } else if (close == end - 1) {
      values.push_back(list.substr(start + 1, close - start - 1));
    } else {
      throw InputError("a [ needs a ] at the end of its value, as in [30,70],[50,50]");
    }
    start = end + 1;
  }
  std::set<std::string> seen;
  for (const std::string& value : values) {
    if (!seen.insert(value).second) {
      throw InputError(fmt::format(
          "\"{}\" is listed twice; keep one, or put a value that has commas in brackets", value));
    }
  }
  return values;
}

}  // namespace

std::string parse_key(std::string_view text) {
  std::string key = canonical_name(text);
  if (key.empty() || !absl::ascii_isalpha(key.front()) ||
      key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") != std::string::npos) {
    throw InputError(fmt::format("\"{}\" is not a key; use letters, digits, dots, - and _", text));
  }
  return key;
}

Space::Space(const std::vector<std::string>& varied) {
  for (const std::string& text : varied) {
    const Assignment list = parse_assignment(text, "--vary");
    with_error_context("--vary " + list.key, [&] {
      if (std::ranges::count(axes_, list.key, &Axis::key) > 0) {
        throw InputError("it is varied twice; put all its values in one list");
      }
      axes_.push_back({parse_key(list.key), parse_values(list.value)});
      size_ *= axes_.back().values.size();
      if (size_ > kMostPoints) {
        refuse_size();
      }
    });
  }
}

std::vector<Assignment> Space::at(std::size_t point) const {
  std::vector<Assignment> settings;
  std::size_t stride = size_;
  for (const Axis& axis : axes_) {
    stride /= axis.values.size();
    settings.push_back({axis.key, axis.values[point / stride % axis.values.size()], "--vary"});
  }
  return settings;
}

std::string Space::name_of(std::size_t point) const {
  std::vector<std::string> words;
  for (const Assignment& setting : at(point)) {
    words.push_back(fmt::format("{}={}", setting.key, setting.value));
  }
  return fmt::format("point {} ({})", point + 1, fmt::join(words, " "));
}

Shard Shard::parse(const std::string& text) {
  const std::size_t slash = text.find('/');
  Shard shard;
  if (slash == std::string::npos || !absl::SimpleAtoi(text.substr(0, slash), &shard.number) ||
      !absl::SimpleAtoi(text.substr(slash + 1), &shard.count) || shard.number < 1 ||
      shard.number > shard.count || shard.count > kMostPoints) {
    throw InputError(fmt::format(
        "\"{}\" is not a shard; write I/N, with I from 1 to N and N up to {}", text, kMostPoints));
  }
  return shard;
}

std::vector<std::size_t> Shard::points_among(std::size_t points) const {
  std::vector<std::size_t> own;
  for (std::size_t point = number - 1; point < points; point += count) {
    own.push_back(point);
  }
  return own;
}

}  // namespace prostore::sweep
