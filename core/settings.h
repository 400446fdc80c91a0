#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/text.h"

namespace prostore {

// A value that a user gave, and where: "run.xml:12" or "--size".
struct Assignment {
  std::string key;
  std::string value;
  std::string origin;
};

struct Setting {
  enum class Type { kSwitch, kNumber, kSize, kTime, kText };

  std::string key;
  std::string help;
  Type type;
  std::function<std::string()> get;
  // Throws InputError, and then leaves the value as it was.
  std::function<void(std::string_view)> set;
};

// A table of named settings, each declared once. XML, flags, `ctl get`, `ctl set` and `--help` all
// work from it. A declared variable must outlive the table, and its value when declared is the
// default.
class Settings {
 public:
  template <class T>
  struct Range {
    T min;
    T max;
  };

  void declare(std::string key, bool& value, std::string help);
  void declare(std::string key, std::string& value, std::string help);

  template <class T>
  void declare(std::string key, T& value, Range<std::type_identity_t<T>> range, std::string help) {
    add({std::move(key), std::move(help), type_of<T>(), [&value] { return to_text(value); },
         [&value, range](std::string_view text) {
           const T parsed = parse_for(text, range);
           if (parsed < range.min || parsed > range.max) {
             refuse_range(text, to_text(range.min), to_text(range.max));
           }
           value = parsed;
         }});
  }

  // `names` spell the enumerators of `Enum`, in order.
  template <class Enum>
  void declare_choice(std::string key, Enum& value, const std::vector<std::string>& names,
                      std::string help) {
    add({std::move(key), std::move(help), Setting::Type::kText,
         [&value, names] { return names[static_cast<std::size_t>(value)]; },
         [&value, names](std::string_view text) {
           value = static_cast<Enum>(index_of_choice(text, names));
         }});
  }

  // Declares a string that is always one of `names`, in its canonical spelling.
  void declare_choice(std::string key, std::string& value, const std::vector<std::string>& names,
                      std::string help);

  // Declares a setting that parses and prints its value itself.
  void add(Setting setting);

  // From now on, `check` sees each new value of a declared key first, and may throw InputError.
  void guard(std::string_view key, std::function<void(std::string_view)> check);

  const std::vector<Setting>& all() const { return settings_; }
  // Gives null for an unknown key.
  const Setting* find(std::string_view key) const;
  // Throws InputError for an unknown key, naming the nearest known ones.
  const Setting& at(std::string_view key) const;
  // Parses and stores the value. If the key or the value is wrong, throws an InputError whose
  // message starts with the assignment's origin.
  void apply(const Assignment& assignment) const;
  // Gives every key with its present value.
  std::vector<Assignment> snapshot() const;

 private:
  template <class T>
  static constexpr Setting::Type type_of() {
    if (std::is_same_v<T, Bytes>) {
      return Setting::Type::kSize;
    }
    return std::is_same_v<T, Duration> ? Setting::Type::kTime : Setting::Type::kNumber;
  }

  // The limit that helps the user is the setting's own, which may be far below that of its type.
  template <class T>
  static T parse_for(std::string_view text, Range<T> range) {
    try {
      return parse<T>(text);
    } catch (const TooLarge&) {
      refuse_too_large(text, to_text(range.max));
    }
  }

  [[noreturn]] static void refuse_too_large(std::string_view text, const std::string& max);
  [[noreturn]] static void refuse_range(std::string_view text, const std::string& min,
                                        const std::string& max);
  static std::size_t index_of_choice(std::string_view text, const std::vector<std::string>& names);

  std::vector<Setting> settings_;
};

// Reads "KEY=VALUE". Throws InputError.
Assignment parse_assignment(std::string_view text, std::string origin);

}  // namespace prostore
