#include "lab/sim/simulation.h"

#include <fmt/format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/error.h"
#include "lab/sim/clients/synthetic_client.h"
#include "lab/sim/clients/trace_players.h"
#include "lab/sim/memory.h"
#include "lab/sim/scenario_checks.h"
#include "lab/sim/scenario_replay.h"
#include "lab/sim/testbed/simulated_testbed.h"

namespace prostore {
namespace {

constexpr Duration kDefaultDuration = 60s;

// A synthetic client with its way to the disk.
class Host {
 public:
  // `cache` may be null.
  Host(Testbed& testbed, const ClientConfig& config, Cache* cache, Recorder& recorder)
      : config_(config),
        recorder_(recorder),
        result_(recorder.add_client(config.name, config.lun)),
        cache_(cache),
        path_(cache_ != nullptr ? DataPath::through(*cache_)
                                : DataPath::through(testbed.link(config.name, config.lun))) {
    if (config.workload.pause > 0s && !config.workload.is_open_loop()) {
      result_.batches.emplace();
    }
    record_cache();
  }

  void start(Clock& clock, int seed) {
    const Instant start = clock.now();
    const auto on_done = [this, start](const Access& access) {
      recorder_.on_done(result_, access);
      if (access.moves_data()) {
        result_.request_timeline.add({access.arrival - start, access.latency()});
      }
    };
    const auto on_batch = [this, start, &clock](Instant began) {
      result_.batches->add(clock.now() - began);
      result_.batch_timeline.add({began - start, clock.now() - began});
    };
    // The client's seed comes from its name, so that adding a client does not change the others'
    // requests.
    client_.emplace(
        clock, path_, config_.workload,
        XXH3_64bits_withSeed(config_.name.data(), config_.name.size(), seed),
        AccessHooks{on_done, [this](Access& access) { recorder_.on_start(access); }, on_batch});
  }

  // Has no effect if an earlier end is already set.
  void stop_at(Instant end) {
    end_ = std::min(end_, end);
    client_->stop_at(end_);
  }

  const ClientConfig& config() const { return config_; }
  Cache* cache() const { return cache_; }
  bool endless() const { return config_.workload.requests == 0 && end_ == Instant::max(); }
  bool finished() const { return client_->finished(); }

  void record_cache() {
    if (cache_ != nullptr) {
      result_.cache = {cache_->counters().read_hits, cache_->counters().read_misses,
                       cache_->unwritten(), cache_->counters().blocked_writes,
                       cache_->longest_dirty()};
    }
  }

 private:
  ClientConfig config_;
  Recorder& recorder_;
  ClientResult& result_;
  Cache* cache_;
  DataPath path_;
  std::optional<SyntheticClient> client_;
  Instant end_ = Instant::max();
};

Cache* cache_for(const ClientConfig& client, Testbed& testbed, const std::deque<Host>& earlier) {
  if (client.cache_of.empty()) {
    return client.cached() ? &testbed.shim(client.name, client.lun, client.cache) : nullptr;
  }
  for (const Host& host : earlier) {
    if (canonical_name(host.config().name) == canonical_name(client.cache_of) &&
        host.cache() != nullptr && host.config().lun == client.lun) {
      return host.cache();
    }
  }
  throw InputError(fmt::format(
      "{}: client {} cannot use the cache of \"{}\"; name an earlier client that takes part, has a "
      "cache and is on LUN {}",
      client.origin, client.name, client.cache_of, client.lun));
}

std::deque<Host> connect_hosts(const std::vector<ClientConfig>& clients, Testbed& testbed,
                               Recorder& recorder) {
  std::deque<Host> hosts;
  for (const ClientConfig& client : clients) {
    hosts.emplace_back(testbed, client, cache_for(client, testbed, hosts), recorder);
  }
  return hosts;
}

void connect_copy_stores(const Scenario& scenario, Testbed& testbed) {
  for (int lun = 1; scenario.keep > Bytes{} && lun <= testbed.shape().luns; ++lun) {
    testbed.shim(fmt::format("lun-{}.keeper", lun), lun, {.keep = scenario.keep});
  }
}

// Runs the clock until no more requests are to come and all have been served.
void serve(const Scenario& scenario, Testbed& testbed, std::deque<Host>& hosts,
           TracePlayers& players, const std::function<void()>& run_program) {
  Clock& clock = testbed.clock();
  const Instant start = clock.now();
  const auto leader =
      std::ranges::find(hosts, canonical_name(scenario.until),
                        [](const Host& host) { return canonical_name(host.config().name); });
  if (run_program) {
    run_program();
  } else if (leader != hosts.end()) {
    testbed.run_until([&leader] { return leader->finished(); });
  }
  if (run_program || leader != hosts.end()) {
    for (Host& host : hosts) {
      host.stop_at(clock.now());
    }
    players.stop();
  }
  testbed.run_until([&players] { return players.finished(); });
  for (Host& host : hosts) {
    if (host.endless()) {
      host.stop_at(players.empty() ? start + kDefaultDuration : clock.now());
    }
  }
  for (const Host& host : hosts) {
    testbed.run_until([&host] { return host.finished(); });
  }
}

}  // namespace

SimulationResult run_scenario(const Scenario& scenario, Testbed& testbed,
                              const std::string& requests_path,
                              const std::function<void()>& run_program,
                              const Recorder::Watcher& watcher) {
  if (!run_program) {
    scenario.program.refuse_to_simulate();
  }
  if (scenario.replay.exists()) {
    if (!requests_path.empty()) {
      throw InputError("--requests: a replay keeps no rows; leave it out");
    }
    return replay::run_scenario_replay(scenario, testbed);
  }
  const std::vector<ClientConfig> clients = checked_clients(scenario, testbed.shape());
  // Opened first, so that a wrong trace leaves an earlier run's requests alone.
  TracePlayers players(scenario.traces(), testbed.shape().luns);
  Recorder recorder(requests_path, watcher);

  std::deque<Host> hosts = connect_hosts(clients, testbed, recorder);
  connect_copy_stores(scenario, testbed);
  const Testbed::Ports ports = players.empty() ? nullptr : testbed.ports();

  const Instant start = testbed.clock().now();
  for (Host& host : hosts) {
    host.start(testbed.clock(), scenario.seed);
    host.stop_at(scenario.duration > 0s ? start + scenario.duration : Instant::max());
  }
  std::deque<Timer> changes;
  for (const auto& [number, change] : scenario.changes) {
    const auto apply = [&testbed, &tunables = change.tunables] {
      std::ranges::for_each(tunables, [&testbed](const Assignment& each) { testbed.set(each); });
    };
    changes.emplace_back(testbed.clock(), apply).start_at(start + *change.at);
  }
  players.start(testbed, ports, recorder,
                scenario.duration > 0s ? std::optional(scenario.duration) : std::nullopt);
  serve(scenario, testbed, hosts, players, run_program);
  if (scenario.settle > 0s) {
    testbed.run_to(testbed.clock().now() + scenario.settle);
  }
  std::ranges::for_each(hosts, &Host::record_cache);

  SimulationResult result{.clients = recorder.finish(), .engine = testbed.statistics()};
  result.notes = players.notes();
  for (const ClientResult& client : result.clients) {
    result.total.add(client.tally);
    if (client.tally.latency().count() + client.flushes.count() + client.discards.count() == 0) {
      result.notes.push_back(
          fmt::format("client {} starts after the run ends; raise the duration", client.name));
    }
  }
  return result;
}

SimulationResult simulate(const Scenario& scenario, const std::string& requests_path,
                          const Recorder::Watcher& watcher) {
  return within_memory(scenario, [&] {
    SimulatedTestbed testbed(scenario.engine);
    return run_scenario(scenario, testbed, requests_path, nullptr, watcher);
  });
}

SimulationResult dry_run(const Scenario& scenario) {
  if (scenario.replay.exists()) {
    return replay::dry_run_scenario_replay(scenario);
  }
  SimulatedTestbed testbed(scenario.engine);
  Recorder recorder("");
  connect_hosts(checked_clients(scenario, testbed.shape()), testbed, recorder);
  return {.clients = recorder.finish(), .engine = testbed.statistics()};
}

}  // namespace prostore
