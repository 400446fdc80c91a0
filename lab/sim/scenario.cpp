#include "lab/sim/scenario.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <limits>
#include <set>

#include "apps/plugin/paths.h"
#include "core/error.h"
#include "core/text_file.h"
#include "core/xml.h"

namespace prostore {
namespace {

constexpr XmlFormat kScenarioFormat{
    .root = "scenario",
    .version = 6,
    .repeated =
        "client change experiment.variant experiment.sweep experiment.measure experiment.claim "
        "experiment.figure"};
constexpr std::string_view kClientPrefix = "client.";
constexpr std::string_view kChangePrefix = "change.";
constexpr std::string_view kProgramPrefix = "program.";
constexpr std::string_view kReplayPrefix = "replay.";
constexpr std::string_view kOriginalPrefix = "original.";
// As the value of `only`, this selects no client, unless a client has this name.
constexpr std::string_view kNobody = "none";

// Splits `client.WHO.KEY` or `change.WHO.KEY` into WHO, and an assignment to KEY.
std::pair<std::string, Assignment> split_key(Assignment assignment) {
  const std::string rest = assignment.key.substr(assignment.key.find('.') + 1);
  const std::size_t dot = rest.find('.');
  assignment.key = dot == std::string::npos ? "" : rest.substr(dot + 1);
  return {rest.substr(0, dot), std::move(assignment)};
}

template <class Clients>
auto find_client(Clients& clients, const std::string& name) {
  return std::ranges::find(clients, canonical_name(name),
                           [](const ClientConfig& client) { return canonical_name(client.name); });
}

const ClientConfig& client_named(const std::vector<ClientConfig>& clients,
                                 const std::string& name) {
  const auto client = find_client(clients, name);
  if (client == clients.end()) {
    throw InputError(fmt::format("no client is named \"{}\"; use a name from the scenario", name));
  }
  return *client;
}

void check_names(std::vector<ClientConfig>& clients) {
  for (const ClientConfig& client : clients) {
    if (!is_plain_name(client.name) || client.name.starts_with("device-")) {
      throw InputError(
          fmt::format("{}: \"{}\" cannot name a client; use letters, digits, - and _, and leave "
                      "device-N to traces",
                      client.origin, client.name));
    }
    if (const ClientConfig& first = *find_client(clients, client.name); &first != &client) {
      throw InputError(fmt::format("{}: the client at {} is also named {}; rename one of them",
                                   client.origin, first.origin, client.name));
    }
  }
}

void assign_to(Change& change, const Assignment& assignment) {
  change.origin = change.origin.empty() ? assignment.origin : change.origin;
  if (assignment.key == "at") {
    Duration at{};
    Settings settings;
    settings.declare("at", at, {0s, kYear}, "");
    settings.apply(assignment);
    change.at = at;
  } else if (!assignment.key.empty()) {
    // The earlier value is removed. Otherwise a member's failure that a flag overrides would still
    // happen.
    std::erase_if(change.tunables, [&assignment](const Assignment& earlier) {
      return canonical_name(earlier.key) == canonical_name(assignment.key);
    });
    change.tunables.push_back(assignment);
  }
}

// Removes `prefix` from the key, or gives false if the key is not under that element. The key of
// the bare element becomes empty.
bool remove_prefix(std::string& key, std::string_view prefix) {
  const bool found = (key + '.').starts_with(prefix);
  key.erase(0, found ? prefix.size() : 0);
  return found;
}

void add_trace(Scenario& scenario, const std::string& path) {
  if (path.empty() || scenario.trace.path.empty()) {
    throw InputError("--trace: one of the paths is empty; leave it out");
  }
  scenario.further_traces.push_back(path);
}

bool holds_path(const Assignment& assignment) {
  return (assignment.key == "trace" && assignment.value != "-" && !assignment.value.empty()) ||
         (assignment.key == "program.source" && !assignment.value.empty()) ||
         ((assignment.key == "disk" || assignment.key == "replay.original.disk") &&
          is_profile_path(assignment.value));
}

}  // namespace

void ClientConfig::declare(Settings& settings) {
  settings.declare("name", name, "Its name in reports; client-1 and so on if it has none");
  settings.declare("lun", lun, {1, 255}, "The LUN that it uses");
  settings.declare("stand-in", stand_in,
                   "It stands in for a trace, and is left out if there is one");
  settings.declare("cache-of", cache_of, "An earlier client whose cache and login it shares");
  workload.declare(settings);
  cache.declare(settings);
}

void ClientConfig::assign(const Assignment& assignment) {
  Settings settings;
  declare(settings);
  settings.apply(assignment);
  origins[assignment.key] = assignment.origin;
}

void ClientConfig::check(int luns, Bytes lun_size) const {
  const auto needs = [this](const std::string& key, bool met, std::string_view what) {
    if (const auto given = origins.find(key); !met && given != origins.end()) {
      throw InputError(fmt::format("{}: {} of client {} needs {}", given->second, key, name, what));
    }
  };
  needs("lun", lun <= luns, fmt::format("a disk with {} LUNs; raise luns from {}", lun, luns));
  needs("stride", workload.pattern == Pattern::kStrided, "pattern=\"strided\"");
  needs("zipf-exponent", workload.pattern == Pattern::kZipf, "pattern=\"zipf\"");
  needs("run", workload.pattern == Pattern::kRandom || workload.pattern == Pattern::kZipf,
        R"(pattern="random" or "zipf")");
  needs("busy", origins.contains("rest"), "a rest to follow it, such as rest=\"1s\"");
  needs("batch", origins.contains("pause"), "a pause to follow it, such as pause=\"1s\"");
  for (const char* key : {"depth", "think"}) {
    needs(key, !workload.is_open_loop(), "a closed loop; leave out either it or rate");
  }
  needs("cache-of", cache_of.empty() || !cached(),
        "no cache of its own; leave out either it or cache");
  for (const char* key :
       {"expiry", "read-ahead", "keep", "flush-point", "memory-k", "read-ahead-k"}) {
    needs(key, cached(), "a cache; give it one, such as cache=\"64M\"");
  }
  with_error_context(fmt::format("{}: client {}", origin, name),
                     [&] { workload.region_in(lun_size); });
}

void ReplayConfig::assign(const Assignment& assignment) {
  origin = exists() ? origin : assignment.origin;
  if (assignment.key.starts_with(kOriginalPrefix)) {
    original.push_back(assignment);
    original.back().key.erase(0, kOriginalPrefix.size());
  } else if (!assignment.key.empty() || !assignment.value.empty()) {
    Settings settings;
    pace.declare(settings);
    settings.apply(assignment);
  }
}

void Scenario::declare(Settings& settings) {
  engine.declare(settings);
  trace.declare(settings);
  settings.declare("duration", duration, {0s, kYear},
                   "Simulated time in which requests arrive (default: the trace's, or 60s)");
  settings.declare("until", until, "End the run when this client has made its requests");
  settings.declare("settle", settle, {0s, kYear},
                   "Time that the disk runs on after the last request");
  settings.declare("only", only, "The clients that take part, as NAME,... (default: all)");
  settings.declare(
      "keep", keep, {Bytes{}, kLargestSize},
      "Give each LUN a shim that makes no requests, with this room for unverified blocks");
  settings.declare("seed", seed, {0, std::numeric_limits<int>::max()},
                   "Chooses the clients' random numbers");
}

void Scenario::read(const std::filesystem::path& file) {
  read(parse_scenario(read_text_file(file), file.string()), file.parent_path());
}

void Scenario::read(const std::vector<Assignment>& content, const std::filesystem::path& folder) {
  std::vector<Assignment> general;
  for (const Assignment& assignment : content) {
    if (belongs_to_experiment(assignment)) {
      continue;
    }
    if (!assignment.key.starts_with(kClientPrefix)) {
      general.push_back(assignment);
    } else if (const auto [number, own] = split_key(assignment); own.key.empty()) {
      clients.push_back({.name = "client-" + number, .origin = own.origin});
    } else if (!clients.empty()) {
      clients.back().assign(own);
    } else {
      throw InputError(fmt::format("{}: put {} in a <client> element", own.origin, own.key));
    }
  }
  assign(general, folder);
}

void Scenario::assign(const std::vector<Assignment>& assignments,
                      const std::filesystem::path& folder) {
  Settings settings;
  declare(settings);
  bool has_trace_flag = false;
  for (Assignment assignment : assignments) {
    if (assignment.key.starts_with(kClientPrefix)) {
      const auto [name, own] = split_key(assignment);
      const auto client = find_client(clients, name);
      if (client == clients.end()) {
        throw InputError(
            fmt::format("{}: no client is named \"{}\"; write client.NAME.KEY, with a "
                        "name from the scenario",
                        own.origin, name));
      }
      client->assign(own);
      continue;
    }
    if (assignment.key.starts_with(kChangePrefix)) {
      const auto [number, own] = split_key(assignment);
      assign_to(changes[number], own);
      continue;
    }
    if (assignment.key == kPluginKey) {
      add_plugin_paths(assignment, folder, engine.plugins);
      continue;
    }
    if (holds_path(assignment)) {
      assignment.value = folder / assignment.value;
    }
    // The first --trace replaces the file's, and each further one plays beside it.
    if (assignment.origin == "--trace" && std::exchange(has_trace_flag, true)) {
      add_trace(*this, assignment.value);
      continue;
    }
    if (assignment.key == "trace") {
      further_traces.clear();
    }
    if (remove_prefix(assignment.key, kProgramPrefix)) {
      program.assign(assignment);
    } else if (remove_prefix(assignment.key, kReplayPrefix)) {
      replay.assign(assignment);
    } else {
      engine.assign({assignment}, settings);
    }
  }
  check_names(clients);
}

std::vector<TraceConfig> Scenario::traces() const {
  std::vector<TraceConfig> all(trace.path.empty() ? 0 : further_traces.size() + 1, trace);
  for (TraceConfig& each : all) {
    each.options.with_flushes_and_trims = true;
  }
  for (int index = 1; index < std::ssize(all); ++index) {
    all[index].path = further_traces[index - 1];
    all[index].number = index + 1;
  }
  return all;
}

std::vector<ClientConfig> Scenario::active_clients() const {
  if (!until.empty()) {
    with_error_context(engine.origin_of("until"), [this] {
      if (client_named(clients, until).workload.requests == 0) {
        throw InputError(fmt::format(
            "client {} never finishes; give it a number of requests, or leave out until", until));
      }
    });
  }
  if (program.exists() && canonical_name(only) == kNobody &&
      find_client(clients, only) == clients.end()) {
    return {};
  }
  std::set<std::string> chosen;
  for (const std::string& name : split_list(only)) {
    with_error_context(engine.origin_of("only"),
                       [&] { chosen.insert(client_named(clients, name).name); });
  }
  std::vector<ClientConfig> active = clients;
  std::erase_if(active, [&](const ClientConfig& client) {
    return (client.stand_in && !trace.path.empty()) ||
           (!chosen.empty() && !chosen.contains(client.name));
  });
  if (active.empty() && trace.path.empty() && !program.exists()) {
    throw InputError("nothing to simulate; give --trace FILE, or a scenario with a <client>");
  }
  return active;
}

std::vector<Assignment> parse_scenario(std::string_view text, std::string_view file_name) {
  return parse_xml(text, file_name, kScenarioFormat);
}

bool belongs_to_experiment(const Assignment& assignment) {
  return assignment.key == "experiment" || assignment.key.starts_with("experiment.");
}

bool is_plain_name(std::string_view name) {
  return !name.empty() && absl::ascii_isalnum(name.front()) &&
         std::ranges::all_of(name, [](char letter) {
           return absl::ascii_isalnum(letter) || letter == '-' || letter == '_';
         });
}

}  // namespace prostore
