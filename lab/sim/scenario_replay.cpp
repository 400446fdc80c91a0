#include "lab/sim/scenario_replay.h"

#include <fmt/format.h>

#include <deque>

#include "core/error.h"
#include "lab/replay/report.h"
#include "lab/sim/testbed/simulated_testbed.h"
#include "lab/traces/byte_source.h"

namespace prostore::replay {
namespace {

constexpr const char* kClient = "replay";

// What a simulated disk was asked, and how long it took.
class Recording final : public TraceReader {
 public:
  explicit Recording(const Scenario& scenario) {
    SimulatedTestbed testbed(scenario.engine);
    std::map<const Request*, TraceRecord*> outstanding;
    testbed.engine().watchers().tap = [&](const Request& request, Watchers::Moment moment) {
      if (moment == Watchers::Moment::kArrival) {
        outstanding[&request] =
            &records_.emplace_back(TraceRecord{.op = request.op,
                                               .offset = request.extent.start.offset(),
                                               .size = request.extent.bytes(),
                                               .time = request.arrival.time_since_epoch()});
      } else {
        outstanding.extract(&request).mapped()->measured = testbed.clock().now() - request.arrival;
      }
    };
    notes_ = run_scenario(scenario, testbed).notes;
  }

  std::optional<TraceRecord> next() override {
    return given_ < records_.size() ? std::optional(records_[given_++]) : std::nullopt;
  }
  std::vector<std::string> notes() const override { return notes_; }

 private:
  std::deque<TraceRecord> records_;
  std::size_t given_ = 0;
  std::vector<std::string> notes_;
};

// Checks the scenario, and gives the one that is recorded if it has no trace.
Scenario original_of(const Scenario& scenario) {
  const auto refuse = [&scenario](bool wrong, std::string_view what) {
    if (wrong) {
      throw InputError(fmt::format("{}: a replay does not go with {}; leave one of them out",
                                   scenario.replay.origin, what));
    }
  };
  refuse(scenario.program.exists(), "a program");
  refuse(!scenario.changes.empty(), "a change");
  refuse(!scenario.further_traces.empty(), "a second trace");
  refuse(!scenario.trace.path.empty() && !scenario.active_clients().empty(),
         "both a trace and clients that are not stand-ins");
  Scenario original = scenario;
  original.replay = {};
  original.assign(scenario.replay.original);
  refuse(scenario.engine.luns != 1 || original.engine.luns != 1, "several LUNs");
  return original;
}

Traffic traffic_of(const Served& served) { return {served.bytes, served.latency}; }

SimulationResult summarise(const Outcome& outcome, const Scenario& scenario, Testbed& testbed) {
  const Tally tally{traffic_of(outcome.of(Op::kRead)), traffic_of(outcome.of(Op::kWrite)),
                    Instant{}, Instant(outcome.wall)};
  return {.clients = {{.name = kClient, .tally = tally}},
          .total = tally,
          .engine = testbed.statistics(),
          .replay = describe(outcome, scenario.replay.pace)};
}

}  // namespace

SimulationResult run_scenario_replay(const Scenario& scenario, Testbed& testbed) {
  const Scenario original = original_of(scenario);
  const bool traced = !scenario.trace.path.empty();
  TraceConfig trace = scenario.trace.with_span(1);
  trace.options.with_flushes_and_trims = true;
  std::unique_ptr<TraceReader> reader =
      traced ? TraceReader::open(trace.path, trace.options) : std::make_unique<Recording>(original);

  const Pace& pace = scenario.replay.pace;
  const std::unique_ptr<Target> target = testbed.replay_target(kClient, 1);
  // The same part of the trace at any speed.
  Script script(std::move(reader), traced ? display_name(trace.path) : "the recording",
                {pace, trace.placement, Writes::kAllow,
                 traced ? scaled(scenario.duration, 1 / pace.speed) : 0s},
                target->shape());
  const Outcome outcome = dispatch(script, *target, pace, [&testbed](const Outcome& /*so_far*/) {
    testbed.run_until([] { return true; });  // It throws if it was interrupted.
    return true;
  });
  testbed.run_to(testbed.clock().now() + scenario.settle);

  SimulationResult result = summarise(outcome, scenario, testbed);
  result.notes = script.notes();
  std::ranges::copy(notes_on(outcome, pace), std::back_inserter(result.notes));
  return result;
}

SimulationResult dry_run_scenario_replay(const Scenario& scenario) {
  dry_run(original_of(scenario));
  SimulatedTestbed testbed(scenario.engine);
  Outcome blank;
  blank.accuracy.on_issue({.load = 0}, {}, {}, 0);  // So that the result has every key.
  return summarise(blank, scenario, testbed);
}

}  // namespace prostore::replay
