#include "apps/plugin/declarations.h"

#include <fmt/format.h>

#include <array>

#include "core/error.h"

namespace prostore {
namespace {

// What a dotted key can start with, apart from the name of an app.
constexpr auto kGroups = std::to_array<std::string_view>(
    {"argon", "array", "change", "client", "drive", "experiment", "fast", "fault", "idle", "paraid",
     "program", "qbox", "rebuild", "replay", "signals", "variant"});

void check_spelling(std::string_view what, std::string_view name, char separator) {
  const auto is_letter = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_allowed = [&](char letter) {
    return is_letter(letter) || (letter >= '0' && letter <= '9') || letter == separator;
  };
  if (name.empty() || !is_letter(name.front()) || !std::ranges::all_of(name, is_allowed)) {
    throw InputError(fmt::format(
        R"("{}" cannot name a {}; start with a letter, and use lower-case letters, digits and {})",
        name, what, separator));
  }
}

void refuse_if_taken(bool taken, std::string_view what, std::string_view name) {
  if (taken) {
    throw InputError(fmt::format(R"(the name "{}" is taken; give the {} another)", name, what));
  }
}

}  // namespace

void check_plugin_name(std::string_view name) {
  check_spelling("plugin", name, '-');
  refuse_if_taken(std::ranges::count(kGroups, name) > 0, "plugin", name);
}

std::string PluginDeclarations::new_key(Text name) const {
  check_spelling("setting", name, '-');
  refuse_if_taken(name == "enabled" || settings_.find(name) != nullptr, "setting", name);
  return std::string(name);
}

// A configuration that is written out must load again, so the default has to be a value that a
// user could give.
template <class T>
std::string PluginDeclarations::new_key(Text name, T value, T min, T max) const {
  std::string key = new_key(name);
  with_error_context("the default of " + key, [&] {
    Settings trial;
    trial.declare(key, value, {min, max}, "");
    trial.at(key).set(to_text(value));
  });
  return key;
}

void PluginDeclarations::setting(Text name, bool& value, Text help) {
  settings_.declare(new_key(name), value, std::string(help));
}

void PluginDeclarations::setting(Text name, int& value, plugin::Range<int> range, Text help) {
  settings_.declare(new_key(name, value, range.min, range.max), value, {range.min, range.max},
                    std::string(help));
}

void PluginDeclarations::setting(Text name, double& value, plugin::Range<double> range, Text help) {
  settings_.declare(new_key(name, value, range.min, range.max), value, {range.min, range.max},
                    std::string(help));
}

void PluginDeclarations::setting(Text name, Duration& value, plugin::Range<Duration> range,
                                 Text help) {
  settings_.declare(new_key(name, value, range.min, range.max), value, {range.min, range.max},
                    std::string(help));
}

void PluginDeclarations::setting(Text name, plugin::Bytes& value,
                                 plugin::Range<plugin::Bytes> range, Text help) {
  const Settings::Range<Bytes> limits{Bytes{range.min.count}, Bytes{range.max.count}};
  settings_.add({new_key(name, Bytes{value.count}, limits.min, limits.max), std::string(help),
                 Setting::Type::kSize, [&value] { return to_text(Bytes{value.count}); },
                 [&value, limits](std::string_view text) {
                   Bytes size;
                   Settings parser;
                   parser.declare("size", size, limits, "");
                   parser.at("size").set(text);
                   value.count = size.count();
                 }});
}

void PluginDeclarations::setting(Text name, std::string& value, Text help) {
  settings_.declare(new_key(name), value, std::string(help));
}

void PluginDeclarations::choice(Text name, std::string& value,
                                const std::vector<std::string>& choices, Text help) {
  const std::string key = new_key(name);
  for (const std::string& each : choices) {
    check_spelling("choice", each, '-');
  }
  const auto choose = [&value, choices](std::string_view text) {
    std::size_t index = 0;
    Settings parser;
    parser.declare_choice("choice", index, choices, "");
    parser.at("choice").set(text);
    value = choices[index];
  };
  with_error_context("the default of " + key, [&] { choose(value); });
  settings_.add({key, std::string(help), Setting::Type::kText, [&value] { return value; }, choose});
}

void PluginDeclarations::counter(Text name, std::int64_t& value) {
  check_spelling("counter", name, '_');
  const auto is_namesake = [name](const auto& counter) { return counter.first == name; };
  refuse_if_taken(
      name == "enabled" || name == kFailures || std::ranges::any_of(counters_, is_namesake),
      "counter", name);
  counters_.emplace_back(name, &value);
}

App::Counters PluginDeclarations::counters() const {
  App::Counters values;
  for (const auto& [name, value] : counters_) {
    values.emplace_back(name, *value);
  }
  return values;
}

}  // namespace prostore
