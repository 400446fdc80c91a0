#include "core/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cassert>

#include "core/error.h"

namespace prostore {
namespace {

std::string_view group_of(std::string_view key) { return key.substr(0, key.find('.')); }

// The keys in the same group as `unknown` if there is such a group, else every group.
std::vector<std::string> keys_near(std::string_view unknown, const std::vector<Setting>& settings) {
  std::vector<std::string> siblings;
  std::vector<std::string> groups;
  for (const Setting& setting : settings) {
    const std::string_view group = group_of(setting.key);
    if (group == group_of(unknown)) {
      siblings.push_back(setting.key);
    }
    const std::string pattern = group == setting.key ? setting.key : fmt::format("{}.*", group);
    if (std::ranges::find(groups, pattern) == groups.end()) {
      groups.push_back(pattern);
    }
  }
  return siblings.empty() ? groups : siblings;
}

}  // namespace

void Settings::declare(std::string key, bool& value, std::string help) {
  add({std::move(key), std::move(help), Setting::Type::kSwitch, [&value] { return to_text(value); },
       [&value](std::string_view text) { value = parse<bool>(text); }});
}

void Settings::declare(std::string key, std::string& value, std::string help) {
  add({std::move(key), std::move(help), Setting::Type::kText, [&value] { return value; },
       [&value](std::string_view text) { value = text; }});
}

void Settings::declare_choice(std::string key, std::string& value,
                              const std::vector<std::string>& names, std::string help) {
  add({std::move(key), std::move(help), Setting::Type::kText, [&value] { return value; },
       [&value, names](std::string_view text) { value = names[index_of_choice(text, names)]; }});
}

void Settings::guard(std::string_view key, std::function<void(std::string_view)> check) {
  const auto setting = std::ranges::find(settings_, key, &Setting::key);
  assert(setting != settings_.end());
  setting->set = [check = std::move(check), set = std::move(setting->set)](std::string_view text) {
    check(text);
    set(text);
  };
}

void Settings::add(Setting setting) {
  assert(setting.key == canonical_name(setting.key) && find(setting.key) == nullptr);
  settings_.push_back(std::move(setting));
}

const Setting* Settings::find(std::string_view key) const {
  const auto found = std::ranges::find(settings_, canonical_name(key), &Setting::key);
  return found == settings_.end() ? nullptr : &*found;
}

const Setting& Settings::at(std::string_view key) const {
  if (const Setting* setting = find(key)) {
    return *setting;
  }
  throw InputError(fmt::format("unknown setting \"{}\"; choose from {}", key,
                               fmt::join(keys_near(canonical_name(key), settings_), ", ")));
}

void Settings::apply(const Assignment& assignment) const {
  with_error_context(assignment.origin, [&] {
    const Setting& setting = at(assignment.key);
    const bool origin_names_key = assignment.origin == "--" + setting.key;
    with_error_context(origin_names_key ? "" : setting.key, [&] { setting.set(assignment.value); });
  });
}

std::vector<Assignment> Settings::snapshot() const {
  std::vector<Assignment> values;
  values.reserve(settings_.size());
  for (const Setting& setting : settings_) {
    values.push_back({.key = setting.key, .value = setting.get()});
  }
  return values;
}

void Settings::refuse_too_large(std::string_view text, const std::string& max) {
  throw TooLarge(fmt::format("\"{}\" is too large; give at most {}", text, max));
}

void Settings::refuse_range(std::string_view text, const std::string& min, const std::string& max) {
  throw InputError(fmt::format("{} is out of range; give a value from {} to {}", text, min, max));
}

std::size_t Settings::index_of_choice(std::string_view text,
                                      const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, canonical_name(text));
  if (found == names.end()) {
    throw InputError(
        fmt::format("\"{}\" is unknown; choose from {}", text, fmt::join(names, ", ")));
  }
  return found - names.begin();
}

Assignment parse_assignment(std::string_view text, std::string origin) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("{}: \"{}\" has no value; write KEY=VALUE", origin, text));
  }
  return {canonical_name(text.substr(0, equals)), std::string(text.substr(equals + 1)),
          std::move(origin)};
}

}  // namespace prostore
