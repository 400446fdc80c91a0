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
  bool stand_in = false;  // If the scenario has a trace, this client is left out.
  std::string origin;     // The file and line of its element.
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

// Settings for replaying the scenario's trace or, without one, a recording of its clients.
struct ReplayConfig {
  replay::Pace pace;
  std::vector<Assignment> original;  // How the disk of that recording differs from the scenario's.
  std::string origin;                // Empty: there is no replay.

  bool exists() const { return !origin.empty(); }
  // Applies one setting, whose key lacks the prefix `replay.` and is empty for a bare element.
  // Throws InputError.
  void assign(const Assignment& assignment);
};

// A disk and the workloads that use it. The same scenario runs on the virtual clock or live.
struct Scenario {
  EngineConfig engine;
  TraceConfig trace;
  std::vector<std::string> further_traces;  // The paths of each --trace after the first.
  std::vector<ClientConfig> clients;
  ProgramConfig program;
  ReplayConfig replay;
  std::map<std::string, Change> changes;  // By N, as in `change.N.KEY`.
  Duration duration{};                    // If zero, "When a run ends" in docs/sim.md applies.
  std::string until;                      // The client whose last request ends the run.
  Duration settle{};
  std::string only;  // The clients that take part. Empty: all.
  Bytes keep;        // If not zero, each LUN gets an idle shim with this room for copies.
  int seed = 1;

  // Declares the settings that are neither a client's nor tunables.
  void declare(Settings& settings);

  // `read` and `assign` throw InputError. `client.NAME.KEY` is a setting of the client of that
  // name. Relative paths start from `folder`, or from the file's own folder.
  void read(const std::filesystem::path& file);
  // Reads the values that `parse_scenario` gave, and skips those of the experiment.
  void read(const std::vector<Assignment>& content, const std::filesystem::path& folder);
  void assign(const std::vector<Assignment>& assignments, const std::filesystem::path& folder = {});

  // Gives a configuration for each trace. They differ only in their paths and numbers.
  std::vector<TraceConfig> traces() const;
  // Gives the clients that take part. Throws InputError if there is nothing to run, or a name is
  // unknown.
  std::vector<ClientConfig> active_clients() const;
};

// Gives the values of a scenario file. Throws InputError.
std::vector<Assignment> parse_scenario(std::string_view text, std::string_view file_name);
bool belongs_to_experiment(const Assignment& assignment);

// Says whether a name can go into keys, formulas, paths and CSV files without escaping.
bool is_plain_name(std::string_view name);
}  // namespace prostore
