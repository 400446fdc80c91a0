#include "experiments/simulation.h"

#include <fmt/format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/error.h"
#include "experiments/simulated_shim.h"
#include "experiments/synthetic_client.h"

namespace prostore {
namespace {

constexpr Duration kDefaultDuration = 60s;
// Half of the clock's range, so that no deadline overflows.
constexpr Instant kEndOfTime{Duration::max() / 2};

// A synthetic client with its way to the engine.
class Host {
 public:
  Host(Clock& clock, Engine& engine, const ClientConfig& config, int seed, Recorder& recorder)
      : result_(recorder.add_client(config.name, config.lun)),
        endless_(config.workload.requests == 0),
        // By its name, so that adding a client leaves the others' requests as they were.
        client_(
            clock, connect(clock, engine, config), config.workload,
            XXH3_64bits_withSeed(config.name.data(), config.name.size(), seed),
            {.on_done = [this, &recorder](const Access& done) { recorder.on_done(result_, done); },
             .on_start = [&recorder](Access& access) { recorder.on_start(access); }}) {}

  SyntheticClient& client() { return client_; }
  bool endless() const { return endless_; }

  void record_cache() {
    if (shim_) {
      const Cache& cache = shim_->cache();
      result_.cache = {cache.counters().read_hits, cache.counters().read_misses, cache.unwritten()};
    }
  }

 private:
  DataPath connect(Clock& clock, Engine& engine, const ClientConfig& config) {
    if (config.cached()) {
      return DataPath::through(
          shim_.emplace(clock, engine, config.name, config.lun, config.cache).cache());
    }
    return DataPath::through(link_.emplace(engine, config.name, config.lun));
  }

  ClientResult& result_;
  bool endless_;
  std::optional<SimulatedShim> shim_;
  std::optional<EngineLink> link_;
  SyntheticClient client_;
};

// Scaling needs the trace's span before its first request.
TraceConfig with_span(TraceConfig trace, int luns) {
  if (trace.placement.oversize != PlacementConfig::Oversize::kScale ||
      trace.placement.trace_span > Bytes{}) {
    return trace;
  }
  if (trace.path == "-" || !std::filesystem::is_regular_file(trace.path)) {
    throw InputError("a pipe cannot be read twice; give --trace-span SIZE to scale from");
  }
  trace.placement.trace_span =
      measure_span(*TraceReader::open(trace.path, trace.options), trace.placement, luns);
  return trace;
}

template <class Source>
void run_to_end_of(const Source& source, Clock& clock) {
  while (!source.finished()) {
    if (!clock.step()) {
      throw Failure("the simulation stopped with requests unserved; please report this");
    }
    if (clock.now() > kEndOfTime) {
      throw InputError("the run is longer than a century; check the times, or give --duration");
    }
  }
}

}  // namespace

SimulationResult simulate(const Scenario& scenario, const std::string& requests_path) {
  const bool traced = !scenario.trace.path.empty();
  if (!traced && scenario.clients.empty()) {
    throw InputError("nothing to simulate; give --trace FILE, or a scenario with a <client>");
  }
  Clock clock;
  Engine engine(clock, scenario.engine);
  for (const ClientConfig& client : scenario.clients) {
    client.check(engine.luns(), engine.lun_size());
  }
  // Opened first, so that a wrong trace leaves an earlier run's requests alone.
  auto reader = traced ? TraceReader::open(scenario.trace.path, scenario.trace.options) : nullptr;
  Recorder recorder(requests_path);

  const Instant end = scenario.duration > 0s ? Instant{scenario.duration} : Instant::max();
  std::deque<Host> hosts;
  for (const ClientConfig& client : scenario.clients) {
    hosts.emplace_back(clock, engine, client, scenario.seed, recorder).client().stop_at(end);
  }
  SimulationResult result;
  if (traced) {
    TracePlayer player(clock, engine, std::move(reader), with_span(scenario.trace, engine.luns()),
                       recorder, end);
    run_to_end_of(player, clock);
    result.notes = player.notes();
  }
  for (Host& host : hosts) {
    if (host.endless() && end == Instant::max()) {
      host.client().stop_at(traced ? clock.now() : Instant{kDefaultDuration});
    }
  }
  for (Host& host : hosts) {
    run_to_end_of(host.client(), clock);
  }
  std::ranges::for_each(hosts, &Host::record_cache);

  result.clients = recorder.finish();
  for (const ClientResult& client : result.clients) {
    result.total.add(client.tally);
    if (client.tally.latency().count() == 0) {
      result.notes.push_back(
          fmt::format("client {} starts after the run ends; raise the duration", client.name));
    }
  }
  result.engine = statistics(engine);
  return result;
}

}  // namespace prostore
