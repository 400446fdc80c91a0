#pragma once

#include <filesystem>

#include "engine/engine_config.h"
#include "experiments/trace_player.h"
#include "experiments/workload.h"
#include "initiator_shim/cache_config.h"

namespace prostore {

struct ClientConfig {
  std::string name;
  int lun = 1;
  Workload workload;
  CacheConfig cache;
  std::string origin;                          // Of its element.
  std::map<std::string, std::string> origins;  // Where the user set each key.

  void declare(Settings& settings);
  // Giving the cache a size turns it on.
  bool cached() const { return origins.contains("cache"); }
  // Throws InputError.
  void assign(const Assignment& assignment);
  // Refuses settings that would have no effect, or do not fit the disk. Throws InputError.
  void check(int luns, Bytes lun_size) const;
};

// A disk and all that uses it. It says nothing of the clock that it runs on.
struct Scenario {
  EngineConfig engine;
  TraceConfig trace;
  std::vector<ClientConfig> clients;
  Duration duration{};  // Zero: see docs/sim.md.
  int seed = 1;

  // The settings that are neither a client's nor tunables.
  void declare(Settings& settings);

  // Both throw InputError. `client.NAME.KEY` is a setting of the client of that name, and relative
  // paths start from `folder`.
  void read(const std::filesystem::path& file);
  void assign(const std::vector<Assignment>& assignments, const std::filesystem::path& folder = {});
};

}  // namespace prostore
