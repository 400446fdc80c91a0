#include "lab/programs/live_run.h"

#include "core/error.h"
#include "lab/programs/mounted_lun.h"

namespace prostore {
namespace {

constexpr std::size_t kOutputReported = (256_KiB).count();

class Ticker {
 public:
  Ticker(Clock& clock, LiveRunner::Stage stage, const LiveRunner::OnTick& on_tick)
      : timer_(clock, [this, stage, &on_tick] {
          on_tick(stage, elapsed_);
          elapsed_ += 1s;
          timer_.start_after(1s);
        }) {
    timer_.start_after(0s);
  }

 private:
  Duration elapsed_{};
  Timer timer_;
};

Json as_the_disk_saw(const Json& statistics) {
  const auto number = [&statistics](const std::string& key) {
    for (const Json& client : statistics["clients"]) {
      if (client["name"] == MountedLun::initiator()) {
        return client[Json::json_pointer(key)];
      }
    }
    return Json(0);
  };
  Json json;
  for (const std::string key :
       {"reads", "writes", "bytes_read", "bytes_written", "bytes_pushed", "bytes_pulled"}) {
    json[key] = number("/" + key);
  }
  json["read_mean_ms"] = number("/read_latency_us/mean").get<double>() / 1000;
  json["write_mean_ms"] = number("/write_latency_us/mean").get<double>() / 1000;
  return json;
}

// As in the thesis (3.1.5.2), the wait time is the elapsed time less the CPU time.
Json describe(const Job& job, const ShellOutcome& outcome, const Json& statistics) {
  const std::string& output = outcome.output;
  return {{"tool", job.tool},
          {"command", job.command},
          {"elapsed_s", to_seconds(outcome.elapsed)},
          {"user_s", to_seconds(outcome.user)},
          {"system_s", to_seconds(outcome.system)},
          {"wait_s", to_seconds(std::max(outcome.elapsed - outcome.user - outcome.system, 0ns))},
          {"disk", as_the_disk_saw(statistics)},
          {"readings", Json::object()},
          {"output", output.substr(output.size() - std::min(output.size(), kOutputReported))}};
}

Json take_readings(const Job& job, const ShellOutcome& outcome) {
  try {
    Json readings = Json::object();
    const std::vector<double> reported = job.report.parse(outcome.output);
    for (std::size_t index = 0; index < reported.size(); ++index) {
      readings[job.report.names[index]] = reported[index];
    }
    for (const Reading& reading : job.readings) {
      readings[reading.name] = reading.find(outcome.output);
    }
    return readings;
  } catch (const Failure& failure) {
    throw Failure(outcome.explain(std::string("the program ran, but ") + failure.what()));
  }
}

}  // namespace

SimulationResult LiveRunner::run(const Scenario& scenario, const OnTick& on_tick) {
  if (scenario.program.exists()) {
    return run_program(scenario, on_tick);
  }
  LiveTestbed testbed(scenario.engine, LiveTestbed::Control::kHidden);
  const Ticker ticker(testbed.clock(), Stage::kMeasuring, on_tick);
  return run_scenario(scenario, testbed);
}

SimulationResult LiveRunner::run_program(const Scenario& scenario, const OnTick& on_tick) {
  const Job job = make_job(scenario.program);
  const DiskShape shape = DiskShape::of(scenario.engine);
  SparseImage disk(shape.lun_size * shape.luns);
  disk.paste(file_system(job, shape.lun_size, on_tick),
             shape.lun_size * (scenario.program.lun - 1));

  LiveTestbed testbed(scenario.engine, LiveTestbed::Control::kHidden, disk.path());
  MountedLun lun(testbed, scenario.program, MountedLun::Content::kFormatted);
  const Ticker ticker(testbed.clock(), Stage::kMeasuring, on_tick);
  ShellOutcome outcome;
  SimulationResult result =
      run_scenario(scenario, testbed, "", [&] { outcome = lun.run("the program", job.command); });
  result.program = describe(job, outcome, result.engine);
  result.program["readings"] = take_readings(job, outcome);
  result.notes.insert(result.notes.end(), job.notes.begin(), job.notes.end());
  return result;
}

const SparseImage& LiveRunner::file_system(const Job& job, Bytes size, const OnTick& on_tick) {
  if (prepared_ && prepared_->command == job.prepare && prepared_->size == size) {
    return prepared_->image;
  }
  prepared_.reset();
  SparseImage image(size);
  LiveTestbed testbed({.disk = std::string(kNoDisk), .lun_size = size},
                      LiveTestbed::Control::kHidden, image.path());
  MountedLun lun(testbed, {}, MountedLun::Content::kBlank);
  const Ticker ticker(testbed.clock(), Stage::kPreparing, on_tick);
  lun.run("the preparation", job.prepare);
  lun.close();
  return prepared_.emplace(Prepared{job.prepare, size, std::move(image)}).image;
}

void dry_run_program(const Scenario& scenario, SimulationResult& blank) {
  const Job job = make_job(scenario.program);
  check_prerequisites(job);
  blank.program = describe(job, {}, blank.engine);
  for (const std::string& name : job.report.names) {
    blank.program["readings"][name] = 0;
  }
  for (const Reading& reading : job.readings) {
    blank.program["readings"][reading.name] = 0;
  }
  blank.notes = job.notes;
}

}  // namespace prostore
