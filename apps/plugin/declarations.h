#pragma once

#include <prostore/plugin.h>

#include "apps/app.h"

namespace prostore {

// Throws InputError if the name is malformed, or is reserved for a group of settings. It does not
// check for another app of the same name.
void check_plugin_name(std::string_view name);

// A plugin's settings and counters, checked and kept in the engine's terms. Each declaration throws
// InputError for a mistake.
class PluginDeclarations final : public plugin::Declarations {
 public:
  // Every plugin has this counter besides its own.
  static constexpr const char* kFailures = "failures";

  void setting(Text name, bool& value, Text help) override;
  void setting(Text name, int& value, plugin::Range<int> range, Text help) override;
  void setting(Text name, double& value, plugin::Range<double> range, Text help) override;
  void setting(Text name, plugin::Bytes& value, plugin::Range<plugin::Bytes> range,
               Text help) override;
  void setting(Text name, Duration& value, plugin::Range<Duration> range, Text help) override;
  void setting(Text name, std::string& value, Text help) override;
  void choice(Text name, std::string& value, const std::vector<std::string>& choices,
              Text help) override;
  void counter(Text name, std::int64_t& value) override;

  const Settings& settings() const { return settings_; }
  App::Counters counters() const;

 private:
  std::string new_key(Text name) const;
  template <class T>
  std::string new_key(Text name, T value, T min, T max) const;

  Settings settings_;
  std::vector<std::pair<std::string, const std::int64_t*>> counters_;
};

}  // namespace prostore
