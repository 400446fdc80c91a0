#pragma once

#include <filesystem>
#include <optional>

#include "core/strings.h"
#include "engine/engine_config.h"
#include "initiator_shim/cache_config.h"
#include "lab/replay/pace.h"
#include "lab/sim/clients/trace_player.h"
#include "lab/sim/clients/workload.h"
#include "lab/sim/program_config.h"

namespace prostore {

struct ClientConfig {
  std::string name;
  int lun = 1;
  Workload workload;
  CacheConfig cache;
  std::string cache_of;   // The client on whose machine it runs, and whose cache it uses.
  bool stand_in = false;  // For a trace, which takes its place.
  std::string origin;     // Of its element.
  std::map<std::string, std::string> origins;  // Where the user set each key.

  void declare(Settings& settings);
  // Giving the cache a size turns it on.
  bool cached() const { return origins.contains("cache"); }
  // Throws InputError.
  void assign(const Assignment& assignment);
  // Refuses settings that would have no effect, or do not fit the disk. Throws InputError.
  void check(int luns, Bytes lun_size) const;
};

// Tunables that are set while a scenario runs.
struct Change {
  std::optional<Duration> at;
  std::vector<Assignment> tunables;
  std::string origin;
};

// Has the replayer play the scenario's trace, or else a recording of its clients.
struct ReplayConfig {
  replay::Pace pace;
  std::vector<Assignment> original;  // How the disk of that recording differs from the scenario's.
  std::string origin;                // Empty: there is no replay.

  bool exists() const { return !origin.empty(); }
  // The key comes without `replay.`, and is empty for a bare element. Throws InputError.
  void assign(const Assignment& assignment);
};

// A disk and all that uses it. It says nothing of the clock that it runs on.
struct Scenario {
  EngineConfig engine;
  TraceConfig trace;
  std::vector<std::string> further_traces;  // The paths of each --trace after the first.
  std::vector<ClientConfig> clients;
  ProgramConfig program;
  ReplayConfig replay;
  std::map<std::string, Change> changes;  // By N, as in `change.N.KEY`.
  Duration duration{};                    // Zero: see docs/sim.md.
  std::string until;                      // The client whose last request ends the run.
  Duration settle{};
  std::string only;  // The clients that take part. Empty: all.
  Bytes keep;        // Zero: no shim but the clients' own.
  int seed = 1;

  // The settings that are neither a client's nor tunables.
  void declare(Settings& settings);

  // These throw InputError. `client.NAME.KEY` is a setting of the client of that name, and relative
  // paths start from `folder`.
  void read(const std::filesystem::path& file);
  // From `parse_scenario`. It passes over the experiment.
  void read(const std::vector<Assignment>& content, const std::filesystem::path& folder);
  void assign(const std::vector<Assignment>& assignments, const std::filesystem::path& folder = {});

  // One for each trace. They differ only in their paths and numbers.
  std::vector<TraceConfig> traces() const;
  // Those that take part. Throws InputError if there is nothing to run, or a name is unknown.
  std::vector<ClientConfig> active_clients() const;
};

// The values of a scenario file. Throws InputError.
std::vector<Assignment> parse_scenario(std::string_view text, std::string_view file_name);
bool belongs_to_experiment(const Assignment& assignment);

// Such a name can go into keys, formulas, paths and CSV files as it is.
bool is_plain_name(std::string_view name);
}  // namespace prostore
