#include "lab/experiments/sweep/columns.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "lab/experiments/sweep/space.h"

namespace prostore::sweep {
namespace {

void add_unfilled(const nlohmann::ordered_json& json, const std::string& stem,
                  std::set<std::string>& stems) {
  if (json.empty()) {
    stems.insert(canonical_name(stem));
  } else if (json.is_structured()) {
    for (const auto& item : json.items()) {
      add_unfilled(item.value(), fmt::format("{}{}.", stem, item.key()), stems);
    }
  }
}

}  // namespace

void Columns::learn(const Scenario& scenario, const lab::RunResult& blank) {
  for (const auto& [key, value] : blank.readings) {
    known_.insert(key);
  }
  add_unfilled(*blank.json, "", unfilled_);
  for (const ClientConfig& client : scenario.active_clients()) {
    if (std::ranges::count(clients_, client.name) == 0 && !scenario.replay.exists()) {
      clients_.push_back(client.name);
    }
  }
}

std::vector<std::string> Columns::defaults() const {
  std::vector<std::string> keys{"requests",     "requests_per_s", "bytes_per_s",  "mean_ms",
                                "p50_ms",       "p99_ms",         "max_ms",       "disk.busy_s",
                                "signals.pull", "signals.push",   "energy.joules"};
  for (std::size_t client = 0; clients_.size() > 1 && client < clients_.size(); ++client) {
    for (const char* figure : {"requests_per_s", "mean_ms", "p99_ms", "max_ms"}) {
      keys.push_back(fmt::format("clients.{}.{}", clients_[client], figure));
    }
  }
  std::erase_if(keys, [this](const auto& key) { return !known_.contains(canonical_name(key)); });
  return keys;
}

void Columns::check(const std::vector<std::string>& keys) const {
  std::set<std::string> seen;
  for (const std::string& key : keys) {
    check_known(key);
    if (!seen.insert(canonical_name(key)).second) {
      throw InputError(fmt::format("{} is listed twice; keep one of them", key));
    }
  }
}

// The error lists the words that can follow the key's longest known prefix.
void Columns::check_known(const std::string& spelling) const {
  std::string stem = parse_key(spelling) + '.';
  if (known_.contains(parse_key(spelling)) ||
      std::ranges::any_of(unfilled_, [&stem](const auto& own) { return stem.starts_with(own); })) {
    return;
  }
  const auto follows = [&stem](const std::string& key) { return key.starts_with(stem); };
  while (!stem.empty() && std::ranges::none_of(known_, follows)) {
    stem.pop_back();
    stem.erase(stem.rfind('.') + 1);
  }
  std::set<std::string> choices;
  for (const std::string& key : known_) {
    if (const std::size_t dot = key.find('.', stem.size()); follows(key)) {
      choices.insert(dot == std::string::npos ? key : key.substr(0, dot) + ".*");
    }
  }
  throw InputError(fmt::format("\"{}\" is not a number of any point's JSON; choose from {}",
                               spelling, fmt::join(choices, ", ")));
}

}  // namespace prostore::sweep
