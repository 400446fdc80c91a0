#include "emulator/array/controls.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/error.h"
#include "emulator/array/array.h"

namespace prostore {
namespace {

void check_gear(const Array* array, int disks) {
  if (array == nullptr || !array->config().has_gears()) {
    throw InputError("this disk has no gears; give --layout paraid or e-paraid");
  }
  if (const std::vector<int> sizes = array->config().gear_sizes();
      std::ranges::find(sizes, disks) == sizes.end()) {
    throw InputError(fmt::format("no gear has {} disks; choose from {}, or 0 to let it shift",
                                 disks, fmt::join(sizes, ", ")));
  }
}

Array& redundant(Array* array) {
  if (array == nullptr || !array->layout().survives({0})) {
    throw InputError(
        "this disk has no redundancy, so a failure would lose its data; use --layout raid1, raid5 "
        "or fast, or --gear-level raid5");
  }
  return *array;
}

[[noreturn]] void refuse_to_lose(const Array& array, const std::string& what) {
  std::vector<int> lost;
  for (const int member : array.rebuilds().lost()) {
    lost.push_back(member + 1);
  }
  throw InputError(fmt::format(
      "{} would lose data without {}; {}", array.config().name(), what,
      lost.empty() ? "fail fewer"
                   : fmt::format("wait for the rebuild of member {}", fmt::join(lost, " and "))));
}

void fail_member(Array& array, int number) {
  if (number < 1 || number > array.config().disks) {
    throw InputError(
        fmt::format("there is no member {}; choose from 1 to {}", number, array.config().disks));
  }
  std::set<int> lost = array.rebuilds().lost();
  lost.insert(number - 1);
  if (!array.layout().survives(lost)) {
    refuse_to_lose(array, fmt::format("member {}", number));
  }
  array.rebuilds().fail(number - 1);
}

// Fails the first `count` members that the array can survive losing.
void fail_some(Array& array, int count) {
  std::set<int> lost = array.rebuilds().lost();
  std::vector<int> chosen;
  for (int member = 0; member < array.config().disks && std::ssize(chosen) < count; ++member) {
    if (!lost.insert(member).second) {
      continue;
    }
    if (array.layout().survives(lost)) {
      chosen.push_back(member);
    } else {
      lost.erase(member);
    }
  }
  if (count < 0) {
    throw InputError(fmt::format("{} is not a number of members; give 1 or more", count));
  }
  if (std::ssize(chosen) < count) {
    refuse_to_lose(array, count == 1 ? "another member" : fmt::format("{} members", count));
  }
  for (const int member : chosen) {
    array.rebuilds().fail(member);
  }
}

}  // namespace

void declare_array_controls(Settings& settings, Array* array, ArrayTuning& tuning) {
  settings.add({"paraid.gear", "Holds PARAID in the gear of this many disks; 0 lets it shift",
                Setting::Type::kNumber, [&tuning] { return to_text(tuning.gear); },
                [array, &tuning](std::string_view text) {
                  const int disks = parse<int>(text);
                  if (disks != 0) {
                    check_gear(array, disks);
                  }
                  tuning.gear = disks;
                }});
  // They read as zero, which does nothing, so that a saved configuration repeats no failure.
  const auto add_failure = [&](std::string_view key, std::string help, void (*fail)(Array&, int)) {
    settings.add({fmt::format("fault.{}.{}", kMemberFailure, key), std::move(help),
                  Setting::Type::kNumber, [] { return "0"; },
                  [array, fail](std::string_view text) {
                    if (const int number = parse<int>(text); number != 0) {
                      fail(redundant(array), number);
                    }
                  }});
  };
  add_failure("count", "Setting it makes this many members of an array fail", fail_some);
  add_failure("member", "Setting it makes the member of this number fail", fail_member);
}

}  // namespace prostore
